/* An admission curve taken from an export. */
#pragma once

#include "generate/curve.h"

/* Reads generate.curve_file as `ingest` would, into a database in memory; the curve has no days if
 * that setting is unset. `site`, or NULL, chooses among several sites in the file. */
bool bc_job_read_curve(const bc_settings *settings, const char *site, bc_admission_curve *curve,
                       bc_strings *warnings, bc_error *error);
