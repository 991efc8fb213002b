/* What the replications came to. Daily arrays hold days 0 (the as-of day) to horizon_days. */
#pragma once

#include "base/error.h"
#include "hospital/snapshot.h"

typedef enum {
    BC_MEASURE_WARD, /* beds taken; these first three are in the order of bc_class */
    BC_MEASURE_ICU,
    BC_MEASURE_TOTAL,
    BC_MEASURE_ADMISSIONS, /* from here to the deaths: summed since the as-of day */
    BC_MEASURE_DISCHARGES, /* alive; this and the next only where outcomes are known */
    BC_MEASURE_DEATHS,
    BC_MEASURE_WAITING_WARD, /* the rest only with beds.limit: those waiting that night, */
    BC_MEASURE_WAITING_ICU,
    BC_MEASURE_DIVERTED_WARD, /* and those sent elsewhere since the as-of day */
    BC_MEASURE_DIVERTED_ICU,
    BC_MEASURES
} bc_measure;

/* Percentiles are not interpolated, so they are whole numbers. */
typedef struct {
    double p5, p50, p95, mean;
} bc_band;

typedef struct {
    double beds;      /* staffed that day; this and the next two are NAN if beds are not set */
    double p_over_on; /* the chance that more are needed that day */
    double p_over_by; /* ... on that day or any before it */
    double p_peak_on; /* the chance that this day is the (first) peak */
} bc_day_risk;

/* Taken within each replication, over days 0 to the horizon. All of it is about demand: the beds
 * that the same patients would take if there were no limit, whatever beds.limit says. */
typedef struct {
    bc_day_risk *days;
    bc_band peak;       /* the most beds needed on any day */
    bc_band peak_day;   /* when, in days from the as-of day */
    int safe_beds;      /* enough in 90% of replications */
    int first_day_over; /* the median first day, among replications that run out; or -1 */
} bc_risk;

typedef struct {
    int horizon_days;
    bc_band *bands[BC_MEASURES]; /* NULL for a measure that was not forecast */
    double *percents;            /* further percentiles, rising, from 0 to 100 */
    int percent_count;
    double *percentiles[BC_TOTAL + 1]; /* [unit][day * percent_count + i] */
    bc_risk risk[BC_TOTAL + 1];
} bc_result;

/* "ward", "icu", "total", "admissions", ... */
extern const char *const bc_measure_names[BC_MEASURES];

/* Allocates zeroed bands, percentiles and risks for the three units. */
void bc_result_init(bc_result *result, int horizon_days, const double *percents, int percent_count);
/* The bands of a measure, allocated if need be. */
bc_band *bc_result_add_measure(bc_result *result, bc_measure measure);
void bc_result_free(bc_result *result);

enum { BC_MAX_PERCENTS = 128 };

typedef struct {
    double items[BC_MAX_PERCENTS]; /* rising */
    int count;
} bc_percents;

/* Reads forecast.percentiles: a list of numbers and the words `hub` and `none`. */
bool bc_percents_parse(const char *text, bc_percents *percents, bc_error *error);
