/* The central path of admissions, by whichever model the settings choose. */
#pragma once

#include "fit/bands/lessons.h"
#include "fit/stays/estimate.h"

/* Fills `admissions` for `days` days from arrivals.rate or arrivals.file. */
bool bc_arrivals_given(const bc_fit_input *input, int days, double *admissions,
                       bc_findings *findings, bc_error *error);

/* Fills `admissions` for `days` days from the ensemble. */
void bc_arrivals_project(const bc_ensemble *ensemble, const bc_lessons *lessons,
                         const bc_stay_estimate *estimate, const bc_arrivals_options *options,
                         int days, double *admissions, bc_findings *findings);
