/* Stored forecasts. */
#pragma once

#include "model/run.h"
#include "store/store.h"

/* Stores the whole run or nothing, and sets its id. */
bool bc_store_save_run(bc_store *store, bc_run *run, bc_error *error);

/* An unknown id is BC_USAGE. After a failure there is nothing to free. */
bool bc_store_load_run(bc_store *store, int64_t id, bc_run *run, bc_error *error);
