/* Work that is stored whole or not at all. */
#pragma once

#include "base/error.h"
#include "store/handle.h"

/* Transactions nest. One that writes takes the lock at once, or fails with BC_BUSY. */
bool bc_store_begin(bc_store *store, bool writes, bc_error *error);
/* Commits if `ok`; otherwise rolls back and leaves `error` alone. True if it committed. */
bool bc_store_end(bc_store *store, bool ok, bc_error *error);
