#include "jobs/study.h"

#include "jobs/engine_options.h"
#include "store/inputs.h"

static bc_snapshot *read_only_site(bc_store *store, int64_t revision, bc_error *error)
{
    bc_strings sites = {0};
    bc_snapshot *history = NULL;
    if (!bc_store_sites(store, revision, &sites, error))
        return NULL;
    if (sites.count == 1)
        history = bc_store_history(store, sites.items[0], revision, error);
    else if (sites.count == 0)
        bc_error_set(error, BC_BAD_DATA, "the database has no data; run `bedcast ingest` first");
    else
        bc_error_set(error, BC_USAGE, "the database has %d sites; choose one, as in --site '%s'",
                     sites.count, sites.items[0]);
    bc_strings_free(&sites);
    return history;
}

static bool find_patient(bc_store *store, int64_t revision, const char *id, bc_site_study *site,
                         bc_error *error)
{
    if (!id)
        return true;
    return bc_store_find_patient(store, site->snapshot->site, revision, id, &site->patient,
                                 error) &&
           (site->patient >= 0 ||
            bc_fail(error, BC_USAGE, "site %s has no patient with that identifier",
                    site->snapshot->site));
}

static bool read_site(bc_store *store, const bc_study_request *request, bc_site_study *site,
                      bc_error *error)
{
    int64_t revision = 0;
    if (!bc_store_revision(store, &revision, error))
        return false;
    bc_snapshot *history = request->site ? bc_store_history(store, request->site, revision, error)
                                         : read_only_site(store, revision, error);
    if (!history)
        return false;
    history->last_good_day = BC_NO_DAY; /* finished stays can still be studied */
    bc_day as_of = request->as_of == BC_NO_DAY ? history->as_of : request->as_of;
    if (as_of >= history->first_day && as_of <= history->as_of)
        site->snapshot = bc_snapshot_cut(history, as_of);
    else
        bc_error_set(error, BC_USAGE, "--as-of %s is outside the data of site %s, %s to %s",
                     bc_date_format(as_of).text, history->site,
                     bc_date_format(history->first_day).text, bc_date_format(history->as_of).text);
    bc_snapshot_free(history);
    return site->snapshot && find_patient(store, revision, request->patient_id, site, error);
}

bool bc_job_study(bc_store *store, const bc_settings *settings, const bc_study_request *request,
                  bc_site_study *site, bc_error *error)
{
    *site = (bc_site_study){.patient = -1};
    if (!bc_store_begin(store, false, error))
        return false;
    if (bc_store_end(store, read_site(store, request, site, error), error)) {
        site->settings = bc_settings_scoped(settings, BC_SCOPE_SITE, site->snapshot->site);
        site->sampling = bc_sampling_options_read(site->settings);
        bc_multistate_options options = bc_multistate_options_read(site->settings);
        if (bc_study_open(&site->study, site->snapshot, &options.study, error))
            return true;
    }
    bc_site_study_free(site);
    return false;
}

void bc_site_study_free(bc_site_study *site)
{
    bc_study_close(&site->study);
    bc_settings_free(site->settings);
    bc_snapshot_free(site->snapshot);
    *site = (bc_site_study){0};
}
