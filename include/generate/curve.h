/* The admission curve of a synthetic hospital. */
#pragma once

#include "base/date.h"
#include "settings/settings.h"

typedef struct {
    bc_day first_day;
    int days;
    double *admissions; /* expected on each day; the owner frees them */
} bc_admission_curve;

/* Adds up the settings' waves and rate, and `from_file`, which has no days if there is no file.
 * Errors are BC_USAGE, and name the key. Free the curve whatever the outcome. */
bool bc_admission_curve_read(const bc_settings *settings, const bc_admission_curve *from_file,
                             bc_admission_curve *curve, bc_strings *warnings, bc_error *error);

double bc_admission_curve_total(const bc_admission_curve *curve);
