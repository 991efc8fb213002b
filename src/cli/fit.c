/* `fit` and `curves`, which differ only in their job. */
#include "cli/cli.h"

#include "base/log.h"
#include "jobs/inspect.h"

static bool inspect(const bc_cli *cli, bc_inspect_job *job, bc_error *error)
{
    bc_inspect_request request = {.site = bc_cli_value(cli, "site")};
    if (!bc_cli_day(cli, "as-of", &request.as_of, error))
        return false;
    bc_strings warnings = {0};
    bc_store *store = bc_cli_open_store(cli, BC_STORE_READ, error);
    bc_table *table = store ? job(store, cli->settings, &request, &warnings, error) : NULL;
    bc_store_close(store);
    bc_log_warnings(&warnings);
    bc_strings_free(&warnings);
    if (!table)
        return false;
    bc_table_print(table, cli->format, stdout);
    bc_table_free(table);
    return true;
}

static bool run_fit(const bc_cli *cli, bc_error *error)
{
    return inspect(cli, bc_job_fit, error);
}

static bool run_curves(const bc_cli *cli, bc_error *error)
{
    return inspect(cli, bc_job_curves, error);
}

static const bc_option options[] = {
    {"site", "NAME", "one site (default: all)"},
    {"as-of", "DATE", "use only what was known then (default: each site's last day)"},
    {0},
};

const bc_command bc_command_fit = {
    .name = "fit",
    .summary = "print the fitted arrivals, stays and branch probabilities",
    .details =
        "A stay's value is its mean in days, and low and high are a 95% interval. The count is of\n"
        "the events behind a value, older ones weighing less. Its source is one of:\n\n"
        "  fitted       from patient rows, or the counts of admissions\n"
        "  counts       from how the census followed the admissions\n"
        "  past errors  from how this site's earlier forecasts would have fared\n"
        "  ward stay    taken over from the ward stay\n"
        "  setting      as you set it\n"
        "  expert       assumed, for want of data\n\n"
        "The part `calendar` has factors on each count: by weekday; `season`, from now to the day "
        "in\n"
        "its detail; and `holidays`, on the day ahead that they change most. holiday.DATE is each\n"
        "holiday ahead, with its factor on the census.\n",
    .examples =
        "bedcast fit --db beds.db\n"
        "bedcast fit --db beds.db --as-of 2020-04-01 --set stays.icu=weibull --format csv\n",
    .options = options,
    .run = run_fit,
};

const bc_command bc_command_curves = {
    .name = "curves",
    .summary = "fit the four growth curves to each site's cumulative count",
    .details =
        "By least squares, from the first count above zero. The count is admissions if there are\n"
        "any, or else cases; arrivals.source chooses. final_size, peak_rate and lambda_days are\n"
        "Zwietering's A, mu and lambda. Richards and Stannard are one curve, written two ways.\n"
        "Each describes a single wave: through several, its status is a poor fit.\n",
    .examples =
        "bedcast curves --db beds.db\n"
        "bedcast curves --db beds.db --set arrivals.source=cases --set arrivals.final_size=6500\n",
    .options = options,
    .run = run_curves,
};
