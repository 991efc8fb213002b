#include "cli/study.h"

#include "report/patients.h"

#include <stdlib.h>

enum { DEFAULT_FOLDS = 8, MOST_FOLDS = 100, MOST_REPEATS = 1000 };

static bool read_snapshots(const bc_strings *dates, bc_day *days, bc_error *error)
{
    for (int i = 0; i < dates->count; i++) {
        if (!bc_date_parse(dates->items[i], &days[i]))
            return bc_fail(error, BC_USAGE, "--snapshot: '%s' is not a date, YYYY-MM-DD",
                           dates->items[i]);
        if (bc_strings_find(dates, dates->items[i]) < i)
            return bc_fail(error, BC_USAGE, "--snapshot: %s is given twice", dates->items[i]);
    }
    return true;
}

static bool validate(const bc_cli *cli, const bc_site_study *site, void *plan, bc_strings *warnings,
                     bc_error *error)
{
    bc_validation validation;
    if (!bc_validate(&site->study, &site->sampling, plan, &validation, warnings, error))
        return false;
    bc_report_validation(&validation, cli->format, stdout);
    free(validation.measures);
    return true;
}

static bool run(const bc_cli *cli, bc_error *error)
{
    int64_t folds = DEFAULT_FOLDS, repeats = 0;
    if (!bc_cli_integer(cli, "folds", 2, MOST_FOLDS, &folds, error) ||
        !bc_cli_integer(cli, "repeats", 1, MOST_REPEATS, &repeats, error))
        return false;
    bc_strings dates = bc_cli_values(cli, "snapshot");
    bc_day *days = bc_alloc((size_t)dates.count, sizeof *days);
    bc_validation_plan plan = {(int)folds, (int)repeats, days, dates.count};
    bool ok = read_snapshots(&dates, days, error) && bc_cli_run_study(cli, validate, &plan, error);
    free(days);
    bc_strings_free(&dates);
    return ok;
}

const bc_command bc_command_validate = {
    .name = "validate",
    .summary = "cross-validate the multistate model by patient",
    .details =
        "Patients are dealt into folds by forecast.seed, and each fold is predicted by a model\n"
        "fitted to the others. Each measure is a mean and standard deviation over the folds.\n\n"
        "  snapshot_DATE_*_mae  daily error in the beds kept by those who were in one on DATE\n"
        "  arrival_*_mae        daily error in beds, given who was admitted and when\n"
        "  auroc_*              how well the day of admission tells who dies or needs the ICU\n"
        "  deaths_*             deaths by the as-of day, and the daily error in their running sum\n"
        "  chance_*             the errors in beds that chance would give a perfect model\n",
    .options =
        (const bc_option[]){
            {"folds", "N", "the number of folds (default: 8)"},
            {"repeats", "N", "random splits to average (default: 20, fewer for large data)"},
            {"snapshot", "DATE", "follow this day's patients over the horizon; repeatable"},
            BC_STUDY_OPTIONS,
            {0}},
    .examples = "bedcast validate --db beds.db\n"
                "bedcast validate --db beds.db --folds 8 --snapshot 2020-04-01 --format csv\n",
    .run = run,
};
