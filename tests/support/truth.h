/* Hospitals with a known truth, simulated with GSL alone and rounded to dates. */
#pragma once

#include "fit/fit.h"

enum { TRUTH_FIRST_DAY = 18262 }; /* 2020-01-01 */

/* Patient rows for `days` days, complete: cut the result to open the stays. */
bc_snapshot *truth_hospital(const bc_stays *truth, double (*rate)(int day), int days,
                            unsigned long seed);

/* Fits a site as of its `day`th day, with settings given as "key=value" and ending with NULL. */
void truth_fit(const bc_snapshot *history, int day, const char *const *assignments, bc_fit *fit);

bool truth_warns(const bc_fit *fit, const char *words);
