/* Jobs that show the fitted models, and store nothing. */
#pragma once

#include "base/date.h"
#include "report/table.h"
#include "settings/settings.h"
#include "store/store.h"

typedef struct {
    const char *site; /* NULL for all */
    bc_day as_of;     /* BC_NO_DAY for each site's last day of data */
} bc_inspect_request;

/* Each returns a table, or NULL on failure. Among several sites, one whose data will not serve is
 * left out with a warning. */
typedef bc_table *bc_inspect_job(bc_store *store, const bc_settings *settings,
                                 const bc_inspect_request *request, bc_strings *warnings,
                                 bc_error *error);

/* What a forecast would fit: a row for each parameter. */
bc_inspect_job bc_job_fit;

/* The four growth curves through each site's cumulative count: a row for each curve. */
bc_inspect_job bc_job_curves;
