/* Withholding small observed counts, and the others from which they could be worked out.
 *
 * A count is small if it is above 0 and under `below`. One that is withheld becomes NAN. The
 * daily counts and the runs are put through these same rules, so that neither shows what the
 * other leaves out. */
#pragma once

#include <stdbool.h>

/* Returns whether it did. */
bool bc_withhold_if_small(double *count, int below);

/* One day's census. The total goes with either of its parts. */
void bc_withhold_census(double *ward, double *icu, double *total, int below);

/* The parts of a sum. The small ones go, and then the least of the others until no single part,
 * and no small sum of parts, is left to be found by subtraction. With `hide_sum`, the sum itself
 * is withheld elsewhere, and must not be found by addition. */
void bc_withhold_parts(double *const *parts, int count, bool hide_sum, int below);

/* One day's flows, between a census `before` and `after` that have been through the rules. Any
 * three of the four would give the fourth. */
void bc_withhold_flows(double before, double after, double *admissions, double *discharges,
                       int below);
