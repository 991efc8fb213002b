/* A damped trend in the log of a daily count, with weekday factors, followed by a Kalman filter. */
#pragma once

#include "hospital/outlook.h"

/* What the counts up to and including one day say. */
typedef struct {
    double rate;       /* weekday apart; 0 until the first count above zero */
    double slope;      /* the growth of its log in a day */
    double volatility; /* about 1 in an epidemic, and near 0 in a steady flow */
    int rising_days;   /* on end, that the rate has been above that of a week before */
    bool is_level;     /* it has hardly moved for weeks: whatever rise came before was a step */
    double weekday[BC_WEEK]; /* factors with a mean of 1, by the day's index modulo 7 */
    bc_drift drift;
} bc_trend;

/* One state for each day, for the caller to free. Counts may be NAN, or negative by noise. */
bc_trend *bc_trend_follow(const double *counts, int days, bool with_weekdays);

/* The rates of the next `days` days, weekdays apart. */
void bc_trend_project(const bc_trend *trend, int days, double *rates);
