/* Whether recent forecasts have gone wrong by more than bad luck explains. */
#pragma once

#include <stdbool.h>

enum { BC_DRIFT_DAYS_AHEAD = 7, BC_DRIFT_WINDOW_DAYS = 42 };

typedef struct {
    int count, misses;                   /* outcomes, and those outside P5 to P95 */
    int span_days;                       /* from the first forecast to the last */
    double error_beds, naive_error_beds; /* mean absolute errors of P50 and "same as today" */
    double bias_beds;                    /* the mean of P50 less the outcome */
} bc_recent_scores;

/* Far more than one outcome in ten fell outside the band. */
bool bc_drift_in_coverage(const bc_recent_scores *scores);

/* The median did much worse than "same as today". */
bool bc_drift_in_error(const bc_recent_scores *scores);
