#include "cli/cli.h"

#include "base/log.h"
#include "base/parallel.h"
#include "jobs/rerun.h"
#include "report/forecast.h"

#include <math.h>

static bool run(const bc_cli *cli, bc_error *error)
{
    double id = 0;
    if (cli->operands.count != 1 || !bc_text_number(cli->operands.items[0], &id) ||
        id != floor(id) || id < 1 || id > 0x1p53)
        return bc_fail(error, BC_USAGE, "rerun takes the id of one run; `bedcast runs` lists them");
    bc_breakdown by = BC_BY_CLASS;
    if (!bc_breakdown_parse(bc_cli_value(cli, "by"), &by, error))
        return false;
    bc_store *store = bc_cli_open_store(cli, BC_STORE_READ, error);
    if (!store)
        return false;
    bc_run again;
    bool same = false;
    int threads = bc_parallel_threads(bc_settings_int(cli->settings, "forecast.threads"));
    bool ok = bc_job_rerun(store, (int64_t)id, threads, &again, &same, error);
    bc_store_close(store);
    if (ok) {
        bc_log_warnings(&again.findings.warnings);
        bc_report_forecasts_by(&again, 1, by, cli->format, stdout);
    }
    bc_run_free(&again);
    return ok && (same || bc_fail(error, BC_FAILED, "run %.0f was not reproduced", id));
}

const bc_command bc_command_rerun = {
    .name = "rerun",
    .summary = "repeat a stored run on the data as it stood then",
    .operands = "RUN_ID",
    .details = "It uses the run's own settings and seed, prints the forecast, and stores nothing. "
               "It fails\n"
               "if the result is not the stored one.\n",
    .examples = "bedcast rerun 42 --db beds.db --format csv\n",
    .options = (const bc_option[]){BC_BY_OPTION, {0}},
    .run = run,
};
