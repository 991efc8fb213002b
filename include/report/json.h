/* Runs as JSON, for the command line and the socket alike. */
#pragma once

#include "hospital/run.h"

#include <jansson.h>
#include <stdio.h>

/* Dump with these flags, or 0.1 prints as 0.10000000000000001. */
#define BC_JSON_FLAGS (JSON_COMPACT | JSON_REAL_PRECISION(15))

/* {"site", "as_of", "run_id", ..., "rows": [...], "peaks": [...], ...} */
json_t *bc_report_run_json(const bc_run *run);

/* {"runs": [...]}, a run to a line, and never more than one run's JSON in memory. */
void bc_report_print_json(const bc_run *runs, int count, FILE *out);
