#include "cli/study.h"

#include "base/log.h"

static bool load(const bc_cli *cli, bc_site_study *site, bc_error *error)
{
    bc_study_request request = {.site = bc_cli_value(cli, "site"),
                                .patient_id = bc_cli_value(cli, "patient")};
    if (!bc_cli_day(cli, "as-of", &request.as_of, error))
        return false;
    bc_store *store = bc_cli_open_store(cli, BC_STORE_READ, error);
    if (!store)
        return false;
    bool ok = bc_job_study(store, cli->settings, &request, site, error);
    bc_store_close(store);
    return ok;
}

bool bc_cli_run_study(const bc_cli *cli, bc_study_task *task, void *context, bc_error *error)
{
    bc_site_study site;
    if (!load(cli, &site, error))
        return false;
    bc_strings warnings = {0};
    bool ok = task(cli, &site, context, &warnings, error);
    bc_log_warnings(&warnings);
    bc_strings_free(&warnings);
    bc_site_study_free(&site);
    return ok;
}
