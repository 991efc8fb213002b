/* Taking things back: a site or a group altogether, or runs whose data is gone. */
#pragma once

#include "base/date.h"
#include "store/store.h"

#include <stdint.h>

typedef struct {
    int64_t runs, input_rows;
} bc_forgotten;

/* In one transaction, which a dry run rolls back. A name that is not there is BC_USAGE. */
bool bc_store_forget(bc_store *store, const char *site, bool dry_run, bc_forgotten *forgotten,
                     bc_error *error);

/* For a site whose last day goes back to `last_day`. Its baselines from the days that it loses, and
 * its groups', become the scenario `withdrawn`, so that they no longer pass for the newest. */
bool bc_store_withdraw_runs(bc_store *store, const char *site, bc_day last_day, int *count,
                            bc_error *error);
