/* Repeating a stored run: its settings and seed, on the data as it stood then. It stores nothing.
 */
#pragma once

#include "hospital/run.h"
#include "store/store.h"

/* Fills `run`, for the caller to free whatever the outcome, and *same with whether its forecast
 * is the stored one. If it is not, a warning of the run says what may have changed. */
bool bc_job_rerun(bc_store *store, int64_t run_id, int threads, bc_run *run, bool *same,
                  bc_error *error);
