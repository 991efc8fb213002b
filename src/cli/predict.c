#include "cli/study.h"

#include "base/log.h"
#include "report/patients.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_PATHS = 20000, DEFAULT_RESAMPLES = 200, OLDEST_AGE = 120 };

static const char *const trait_options[] = {"age", "sex", "severity", "unit", "covariate"};

/* Sets *choice to 1 for the first of `choices`, and so on; to 0 if the option was not given. */
static bool read_choice(const bc_cli *cli, const char *option, const char *choices, int *choice,
                        bc_error *error)
{
    const char *text = bc_cli_value(cli, option);
    bc_strings list = bc_strings_split(choices, ',');
    *choice = 0;
    for (int i = 0; text && i < list.count; i++)
        if (strcasecmp(text, list.items[i]) == 0)
            *choice = i + 1;
    bc_strings_free(&list);
    return !text || *choice ||
           bc_fail(error, BC_USAGE, "--%s: '%s' is not one of: %s", option, text, choices);
}

static bool read_traits(const bc_cli *cli, bc_traits *traits, bc_error *error)
{
    const char *age_text = bc_cli_value(cli, "age");
    double age = NAN;
    int sex = 0, severity = 0, unit = 0;
    if (age_text && (!bc_text_number(age_text, &age) || age < 0 || age > OLDEST_AGE))
        return bc_fail(error, BC_USAGE, "--age: '%s' is not a number of years from 0 to %d",
                       age_text, OLDEST_AGE);
    if (!read_choice(cli, "sex", "female, male", &sex, error) ||
        !read_choice(cli, "severity", "moderate, severe, critical", &severity, error) ||
        !read_choice(cli, "unit", "ward, icu", &unit, error))
        return false;
    traits->age = (float)age;
    traits->sex = (bc_sex)sex;
    traits->severity = (bc_severity)severity;
    bool in_icu = unit ? unit - 1 == BC_ICU : severity == BC_CRITICAL;
    traits->first_night = in_icu ? BC_STATE_ICU : BC_STATE_WARD;
    return true;
}

/* Cuts each NAME=VALUE down to its name. */
static bool read_covariates(bc_strings *covariates, float *values, bc_error *error)
{
    for (int i = 0; i < covariates->count; i++) {
        char *equals = strrchr(covariates->items[i], '=');
        double value = 0;
        if (!equals || !bc_text_number(equals + 1, &value) || fabs(value) > FLT_MAX)
            return bc_fail(error, BC_USAGE, "--covariate: '%s' is not NAME=NUMBER; 1 is yes, 0 no",
                           covariates->items[i]);
        *equals = '\0';
        values[i] = (float)value;
        if (bc_strings_find(covariates, covariates->items[i]) < i)
            return bc_fail(error, BC_USAGE, "--covariate: %s is given twice", covariates->items[i]);
    }
    return true;
}

static bool check_subject(const bc_cli *cli, bc_error *error)
{
    const char *trait = NULL;
    for (size_t i = 0; i < BC_COUNT(trait_options) && !trait; i++)
        if (bc_cli_value(cli, trait_options[i]))
            trait = trait_options[i];
    if (trait && bc_cli_value(cli, "patient"))
        return bc_fail(error, BC_USAGE, "--patient takes the data's own values; leave out --%s",
                       trait);
    return trait || bc_cli_value(cli, "patient") ||
           bc_fail(error, BC_USAGE,
                   "describe a patient, as in --age 75 --sex male --severity severe, or name one "
                   "with --patient");
}

static bool answer(const bc_cli *cli, const bc_site_study *site, void *context,
                   bc_strings *warnings, bc_error *error)
{
    bc_question *question = context;
    bc_prediction prediction;
    question->patient = site->patient;
    if (!bc_predict(&site->study, &site->sampling, question, &prediction, warnings, error))
        return false;
    if (bc_cli_value(cli, "by-day"))
        bc_report_chances(&prediction, cli->format, stdout);
    else
        bc_report_prediction(&prediction, question, site->snapshot, cli->format, stdout);
    if (bc_cli_value(cli, "by-day") || cli->format == BC_FORMAT_CSV)
        bc_log(BC_LOG_INFO, "%s", bc_prediction_notice);
    free(prediction.chances);
    return true;
}

static bool run(const bc_cli *cli, bc_error *error)
{
    int64_t paths = DEFAULT_PATHS, resamples = DEFAULT_RESAMPLES;
    if (!check_subject(cli, error) || !bc_cli_integer(cli, "paths", 100, 10000000, &paths, error) ||
        !bc_cli_integer(cli, "bootstrap", 0, 10000, &resamples, error))
        return false;
    bc_strings covariates = bc_cli_values(cli, "covariate");
    float *values = bc_alloc((size_t)covariates.count, sizeof *values);
    bc_question question = {.traits = {.column_names = &covariates, .columns = values},
                            .paths = (int)paths,
                            .resamples = bc_cli_value(cli, "by-day") ? 0 : (int)resamples};
    bool ok = read_traits(cli, &question.traits, error) &&
              read_covariates(&covariates, values, error) &&
              bc_cli_run_study(cli, answer, &question, error);
    free(values);
    bc_strings_free(&covariates);
    return ok;
}

const bc_command bc_command_predict = {
    .name = "predict",
    .summary = "one patient's risks and length of stay, for planning",
    .details =
        "Draws paths from the multistate model, for a new patient or for one who is in a bed.\n"
        "It is a planning aid, not for clinical decisions.\n",
    .options =
        (const bc_option[]){
            {"age", "YEARS", "a new patient's age"},
            {"sex", "SEX", "female or male"},
            {"severity", "STATE", "on admission: moderate, severe or critical"},
            {"unit", "UNIT", "ward or icu, for the first night (default: icu if critical)"},
            {"covariate", "NAME=N", "the value of a further column; repeatable"},
            {"patient", "ID", "instead, someone who is in a bed on the as-of day"},
            {"by-day", NULL, "print only the chance of each state on every day"},
            {"paths", "N", "paths to draw (default: 20000)"},
            {"bootstrap", "N", "refits for the intervals; 0 for none (default: 200)"},
            BC_STUDY_OPTIONS,
            {0}},
    .examples = "bedcast predict --db beds.db --age 75 --sex male --severity severe\n"
                "bedcast predict --db beds.db --age 60 --covariate diabetes=1 --format json\n"
                "bedcast predict --db beds.db --patient 1042 --by-day --format csv\n",
    .run = run,
};
