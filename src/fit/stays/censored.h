/* Maximum likelihood for a life table.
 *
 * Dates hide the hours, so a stay of n nights lasted from n - 1 + f to n + f days, where f is the
 * part of a day that the first night takes. For short stays it matters that f varies. */
#pragma once

#include "fit/stays/life_table.h"

typedef struct {
    bc_law law;      /* the start of the search, and the answer */
    bool fit;        /* false keeps the law */
    bool any_family; /* Weibull or lognormal, by AIC; otherwise the law's own */
    double log_median_se;
} bc_law_estimate;

typedef struct {
    bc_law_estimate leaving;
    /* For first ward visits, a mixture: the share `p_moving` is bound for the ICU, and until they
     * go nobody knows who. With a fixed share of 0 it is a plain censored fit. */
    bc_law_estimate moving;
    double p_moving, p_moving_logit_se;
    bool fit_share;
    bool holds_shapes;       /* near the usual, where nights are too coarse to show them */
    double first_night_days; /* f; NAN if stays begin at any hour alike */
    double log_likelihood;
} bc_censored_fit;

/* False, leaving `fit` as it was, if no family has a clear maximum with a believable mean. */
bool bc_censored_maximise(const bc_life_table *table, bc_censored_fit *fit);

/* How many of those at risk should have moved to the ICU. */
double bc_censored_expected_moves(const bc_life_table *table, const bc_censored_fit *fit);

/* The share still there at the end of each of `count` nights: Kaplan–Meier, NAN once nobody is at
 * risk; and as fitted. */
void bc_censored_curves(const bc_life_table *table, const bc_censored_fit *fit, int count,
                        double *observed, double *fitted);
