/* Printing what bc_job_status and bc_store_list_runs give. The status may have come over the
 * socket, so nothing in it is taken for granted. */
#pragma once

#include "base/json.h"
#include "report/table.h"

/* As CSV, only the sites. */
void bc_report_status(const json_t *status, bc_output_format format, FILE *out);

void bc_report_run_list(const json_t *runs, bc_output_format format, FILE *out);
