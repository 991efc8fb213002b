#include "cli/study.h"

#include "base/text_output.h"
#include "report/patients.h"

#include <string.h>

typedef void csv_writer(const bc_hazards *hazards, const bc_study *study, FILE *out);

/* The design has a row for each visit, so both files are kept from other users. */
static bool write_file(const char *path, csv_writer *write, const bc_hazards *hazards,
                       const bc_study *study, bc_error *error)
{
    bc_output output;
    if (!path)
        return true;
    if (!bc_text_output_open(&output, path, 0600, error))
        return false;
    write(hazards, study, output.stream);
    return bc_output_close(&output, true, error);
}

static bool show(const bc_cli *cli, const bc_site_study *site, void *context, bc_strings *warnings,
                 bc_error *error)
{
    (void)context;
    const bc_study *study = &site->study;
    const char *design = bc_cli_value(cli, "design"), *baseline = bc_cli_value(cli, "baseline");
    bc_hazards hazards = bc_hazards_fit(study, NULL, false);
    bc_hazards_warn(&hazards, study, warnings);
    bc_hazards_warn_of_ratios(&hazards, study, warnings);
    bool ok = write_file(design, bc_report_design, &hazards, study, error) &&
              write_file(baseline, bc_report_baselines, &hazards, study, error);
    bool out_taken = (design && !strcmp(design, "-")) || (baseline && !strcmp(baseline, "-"));
    if (ok && !out_taken)
        bc_report_hazard_ratios(&hazards, &study->terms, cli->format, stdout);
    bc_hazards_free(&hazards);
    return ok;
}

static bool run(const bc_cli *cli, bc_error *error)
{
    const char *design = bc_cli_value(cli, "design"), *baseline = bc_cli_value(cli, "baseline");
    if (design && baseline && strcmp(design, baseline) == 0)
        return bc_fail(error, BC_USAGE, "--design and --baseline need different files");
    return bc_cli_run_study(cli, show, NULL, error);
}

const bc_command bc_command_hazards = {
    .name = "hazards",
    .summary = "the multistate model's Cox fits, and the files to check them elsewhere",
    .details =
        "Prints each transition's hazard ratios. With multistate.penalty=0 they are those of\n"
        "R's coxph on the design, with Efron's ties.\n",
    .options =
        (const bc_option[]){
            {"design", "FILE", "write the rows that were fitted, as CSV; no identifiers or dates"},
            {"baseline", "FILE", "write the cumulative baseline hazards, as CSV"},
            BC_STUDY_OPTIONS,
            {0}},
    .examples = "bedcast hazards --db beds.db\n"
                "bedcast hazards --db beds.db --set multistate.penalty=0 --design design.csv\n",
    .run = run,
};
