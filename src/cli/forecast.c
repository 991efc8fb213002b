#include "cli/cli.h"

#include "base/log.h"
#include "jobs/forecast.h"
#include "report/forecast.h"

#include <stdlib.h>

typedef struct {
    bc_run *items;
    int count;
} run_list;

static void keep_run(void *context, bc_run *run)
{
    run_list *runs = context;
    for (int i = 0; i < run->findings.warnings.count; i++)
        bc_log(BC_LOG_WARNING, "%s: %s", run->site, run->findings.warnings.items[i]);
    *BC_APPEND(runs->items, runs->count) = *run;
    *run = (bc_run){0};
}

static void report_failure(void *context, const char *site, const bc_error *error)
{
    (void)context;
    bc_log(BC_LOG_ERROR, "%s: %s", site, error->message);
}

static bool run(const bc_cli *cli, bc_error *error)
{
    run_list runs = {0};
    bc_forecast_request request = {.site = bc_cli_value(cli, "site"),
                                   .scenario = bc_cli_value(cli, "scenario"),
                                   .with_scenarios = !bc_cli_value(cli, "scenario"),
                                   .on_run = keep_run,
                                   .on_failure = report_failure,
                                   .context = &runs};
    if (!bc_cli_day(cli, "as-of", &request.as_of, error))
        return false;
    bc_store *store = bc_cli_open_store(cli, BC_STORE_WRITE, error);
    bool ok = store && bc_job_forecast(store, cli->settings, &request, error);
    bc_store_close(store);
    if (runs.count)
        bc_report_forecasts(runs.items, runs.count, cli->format, stdout);
    for (int i = 0; i < runs.count; i++)
        bc_run_free(&runs.items[i]);
    free(runs.items);
    return ok;
}

const bc_command bc_command_forecast = {
    .name = "forecast",
    .summary = "refit, simulate, store and print the beds needed",
    .details = "Each site and group gets a baseline run, and one for each configured scenario.\n",
    .examples = "bedcast forecast --db beds.db\n"
                "bedcast forecast --db beds.db --site North --as-of 2020-04-10 --format csv\n"
                "bedcast forecast --db beds.db --scenario surge --set arrivals.factor=1.5\n",
    .options =
        (const bc_option[]){
            {"site", "NAME", "one site or group (default: all)"},
            {"as-of", "DATE", "use only what was known then (default: each site's last day)"},
            {"scenario", "NAME", "run only this scenario, and leave the baseline as it is"},
            {0},
        },
    .run = run,
};
