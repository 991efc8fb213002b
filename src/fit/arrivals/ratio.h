/* A slowly changing ratio of counts to the flow that gives rise to them. */
#pragma once

typedef struct {
    double ratio, log_sd;
} bc_ratio;

/* One state for each day, from that day and earlier ones, for the caller to free. Counts may be
 * NAN. `first` is a guess worth one count, and `step_sd` how far the ratio's log moves in a day. */
bc_ratio *bc_ratio_follow(const double *counts, const double *flow, int days, double first,
                          double step_sd);
