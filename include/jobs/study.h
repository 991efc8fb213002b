/* Loading one site's patients for the multistate model: the job behind `predict`, `validate` and
 * `hazards`. */
#pragma once

#include "multistate/hazards.h"
#include "settings/settings.h"
#include "store/store.h"

typedef struct {
    const char *site;       /* may be NULL if the database has only one */
    bc_day as_of;           /* BC_NO_DAY for the site's last day of data */
    const char *patient_id; /* someone to look up, or NULL */
} bc_study_request;

typedef struct {
    bc_snapshot *snapshot;
    bc_settings *settings; /* the site's own */
    bc_sampling_options sampling;
    bc_study study;
    int patient; /* the bc_stay.patient of the one looked up, or -1 */
} bc_site_study;

/* After a failure there is nothing to free. */
bool bc_job_study(bc_store *store, const bc_settings *settings, const bc_study_request *request,
                  bc_site_study *site, bc_error *error);
void bc_site_study_free(bc_site_study *site);
