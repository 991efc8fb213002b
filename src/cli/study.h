/* What the commands of the multistate model share. */
#pragma once

#include "cli/cli.h"
#include "jobs/study.h"

#define BC_STUDY_OPTIONS                                                     \
    {"site", "SITE", "the site, if the database has several"},               \
    {                                                                        \
        "as-of", "DATE", "use only what had happened by the end of this day" \
    }

/* A command's own work, given its `context`. */
typedef bool bc_study_task(const bc_cli *cli, const bc_site_study *site, void *context,
                           bc_strings *warnings, bc_error *error);

/* Loads the site that --site, --as-of and --patient name, runs the task and logs its warnings. */
bool bc_cli_run_study(const bc_cli *cli, bc_study_task *task, void *context, bc_error *error);
