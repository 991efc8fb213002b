/* The central path of admissions, by whichever model the settings choose. */
#pragma once

#include "fit/arrivals/members.h"
#include "fit/stays/estimate.h"

/* Fills `admissions` for `days` days from arrivals.rate or arrivals.file. */
bool bc_arrivals_given(const bc_fit_input *input, int days, double *admissions,
                       bc_findings *findings, bc_error *error);

/* Says what the ensemble rests on, and what it expects. */
void bc_arrivals_report(const bc_ensemble *ensemble, const bc_stay_estimate *estimate,
                        const bc_arrivals_options *options, bc_findings *findings);
