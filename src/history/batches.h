/* Counts that are reported in batches: nothing at the weekend, say, and three days' on Monday. */
#pragma once

/* Finds gaps of under a week, blank or zero, in which chance alone would have brought many. Where
 * the count that ends one is large enough to hold its days too, it is spread over them. Otherwise
 * they become unknown. Returns the last day that it changed, or -1.
 *
 * `census` may be NULL. If it has fallen in such gaps, nobody came in them, and their zeros stay.
 */
int bc_batches_spread(double *counts, const double *census, int days);
