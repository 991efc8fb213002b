/* Growth curves, fitted by least squares to a cumulative count (García-Vicuña et al., 3). */
#pragma once

#include <stdbool.h>

typedef enum { BC_LOGISTIC, BC_GOMPERTZ, BC_RICHARDS, BC_STANNARD } bc_growth_model;
enum { BC_GROWTH_MODELS = 4 };

extern const char *const bc_growth_names[BC_GROWTH_MODELS];

/* All four are Richards curves, A (1 + v exp(k (tau - t)))^(-1/v): the logistic has v = 1,
 * Gompertz is the limit v = 0, and Stannard's is Richards's with its p = 1/v. Time counts days
 * from the first count above zero. */
typedef struct {
    double final_size;     /* A */
    double rate_per_day;   /* k */
    double inflection_day; /* tau */
    double shape;          /* v */
    int first;             /* the index of day 0 in the series that was fitted */
    int days;              /* how many were fitted */
    double total;          /* the count so far */
    double mae, rmse;
} bc_growth;

/* `daily` is counts by day; a NAN adds nothing to the sum. `final_size` is NAN, or fixes A.
 * False if there is too little to fit, or no minimum was found. */
bool bc_growth_fit(bc_growth_model model, const double *daily, int days, double final_size,
                   bc_growth *curve);

/* The cumulative count by the end of day t. */
double bc_growth_at(const bc_growth *curve, double t);

/* Zwietering's parameters: the steepest daily rise (mu_m), and the day on which the tangent there
 * leaves zero (lambda). */
double bc_growth_peak_rate(const bc_growth *curve);
double bc_growth_lag_days(const bc_growth *curve);

/* Whether it misses the counts by more than one wave's would. */
bool bc_growth_fits_badly(const bc_growth *curve);

/* Whether the data leaves the curve's end open, so that it is no guide to the coming weeks. */
bool bc_growth_runs_away(const bc_growth *curve);
