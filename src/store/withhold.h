/* Withholding small counts throughout a copy of the database. */
#pragma once

#include "store/store.h"

/* Rewrites its runs and counts in place, so the old values may linger in its free pages. */
bool bc_store_withhold(bc_store *copy, int below, bc_error *error);
