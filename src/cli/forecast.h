/* What `forecast` and `room` share. */
#pragma once

#include "cli/cli.h"
#include "jobs/forecast.h"
#include "jobs/run_list.h"

/* Completes the request from --site, --as-of and --scenario, runs it, and prints the list. */
bool bc_cli_forecast(const bc_cli *cli, bc_forecast_request *request, bc_run_list *runs,
                     bc_error *error);
/* Sends the same, with each --set, to the daemon's method. */
bool bc_cli_ask_daemon(const bc_cli *cli, const char *method, bc_error *error);
