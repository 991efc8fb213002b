/* What report, export and compare share: the options that choose stored runs. */
#pragma once

#include "cli/cli.h"
#include "jobs/report.h"

/* clang-format off */
#define BC_CHOICE_OPTIONS \
    {"site", "NAME", "only this site or group"}, \
    {"as-of", "DATE", "the runs from this day's data (default: each site's newest)"}, \
    {"run", "ID", "exactly this run, as `bedcast runs` lists it; repeatable"}
/* clang-format on */

/* Free choice->ids whatever the outcome. */
bool bc_cli_choice(const bc_cli *cli, bc_run_choice *choice, bc_error *error);
/* Whether any option that chooses runs was given. */
bool bc_cli_has_choice(const bc_cli *cli);

bool bc_cli_has_extension(const char *path, const char *extension);
/* Completes the request with the choice of runs, and carries it out. */
bool bc_cli_export(const bc_cli *cli, bc_export_request *request, bc_error *error);
