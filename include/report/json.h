/* Runs as JSON, for the command line and the socket alike. */
#pragma once

#include "hospital/areas.h"

#include <jansson.h>
#include <stdio.h>

/* Dump with these flags, or 0.1 prints as 0.10000000000000001. */
#define BC_JSON_FLAGS (JSON_COMPACT | JSON_REAL_PRECISION(15))

/* {"runs": [...]}, a run to a line. Each is
 * {"site", "as_of", "run_id", ..., "rows": [...], "peaks": [...], ...}, with `rows` by `by`. */
void bc_report_print_json(const bc_run *runs, int count, bc_breakdown by, FILE *out);

/* {NAME: [...]}, with that one set of rows of all the runs. */
void bc_report_print_json_rows(const char *name, const bc_run *runs, int count, FILE *out);
