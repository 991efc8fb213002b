/* What a day's count would have been guessed to be on its eve. */
#pragma once

#include "hospital/snapshot.h"

/* For day `t` of the site, from the `counts` before it: last week's level, its growth where that
 * has lasted, and the weekday. A holiday is like the quietest weekday. NAN if last week is not
 * known. */
double bc_usual_count(const bc_snapshot *site, const double *counts, int t);

/* How many of the last days' admissions fall short of the usual by more than the site's own scatter
 * or calendar explains; mostly 0. If any do, it gives their sum and the usual one. */
int bc_days_far_short(const bc_snapshot *site, double *admitted, double *usual);
