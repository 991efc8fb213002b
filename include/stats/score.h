/* Scores of P5/P50/P95 forecasts against what happened. */
#pragma once

typedef struct {
    double p5, p50, p95;
} bc_quantiles;

/* The weighted interval score (Bracher et al., 2021): twice the mean pinball loss. */
double bc_score_interval(bc_quantiles forecast, double outcome);

/* "Same as today", for `ahead` days after day `today` of a census with NAN for unknown days. Its
 * band is the 90th percentile of such changes, in logs, over the last 120 days. All NAN if the
 * census is not known on any of them. */
bc_quantiles bc_score_naive(const double *census, int today, int ahead);
