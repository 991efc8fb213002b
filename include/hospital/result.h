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

/* Each day's own, so day 0 is all zeros. Those of a unit or a class include moves within the
 * hospital; those of the total and of a stream do not. NULL in a run that was stored without. */
typedef struct {
    bc_band *admissions;
    bc_band *discharges; /* every exit, deaths too */
} bc_flows;

/* Planned admissions. Each is NULL where there is nothing to say, and NAN on day 0. */
typedef struct {
    double *booked; /* on the booking list for that day */
    /* How many more can be booked for that day, or if negative how many should move, for the chance
     * of running out to stay within room_risk. All the days and units hold together. */
    double *extra;
    /* The other unit or class whose beds run out first on most days, or NULL. */
    const char *limited_by;
} bc_room;

/* A named unit. */
typedef struct {
    char *name;
    bc_class class;
    bc_band *bands;      /* beds taken, by its own patients and by others' outliers */
    double *percentiles; /* [day * percent_count + i] */
    bc_risk risk;
    bc_flows flows;
    bc_band *outliers; /* its patients who lie in another unit; NULL without beds.limit */
    bc_room room;
} bc_unit_result;

typedef struct {
    char *name;
    bc_band *bands[BC_TOTAL + 1]; /* beds taken, by class */
    bc_flows flows;
} bc_stream_result;

typedef struct {
    int horizon_days;
    bc_band *bands[BC_MEASURES]; /* NULL for a measure that was not forecast */
    double *percents;            /* further percentiles, rising, from 0 to 100 */
    int percent_count;
    double *percentiles[BC_TOTAL + 1]; /* [class][day * percent_count + i] */
    bc_risk risk[BC_TOTAL + 1];
    bc_flows flows[BC_TOTAL + 1];
    bc_room room[BC_TOTAL + 1]; /* with named units, the sums of theirs */
    double room_risk;           /* the chance of running out that room allows on any night */
    bc_band *outliers;          /* of all named units; NULL without them, or without beds.limit */
    bc_unit_result *units;      /* none for a group, or a site with only a ward and an ICU */
    bc_stream_result *streams;  /* none for a group, or a site that names none */
    int unit_count, stream_count;
} bc_result;

/* "ward", "icu", "total", "admissions", ... */
extern const char *const bc_measure_names[BC_MEASURES];

/* Allocates zeroed bands, percentiles and risks for the three classes. */
void bc_result_init(bc_result *result, int horizon_days, const double *percents, int percent_count);
/* The bands of a measure, allocated if need be. */
bc_band *bc_result_add_measure(bc_result *result, bc_measure measure);
/* Zeroed room for a band, or a number, on each day. */
bc_band *bc_result_new_bands(const bc_result *result);
double *bc_result_new_days(const bc_result *result);
bc_flows bc_result_new_flows(const bc_result *result);
/* Allocates all but the outliers and the room. The pointer lasts until the next one is added. */
bc_unit_result *bc_result_add_unit(bc_result *result, const char *name, bc_class class);
bc_stream_result *bc_result_add_stream(bc_result *result, const char *name);
void bc_result_free(bc_result *result);

enum { BC_MAX_PERCENTS = 128 };

typedef struct {
    double items[BC_MAX_PERCENTS]; /* rising */
    int count;
} bc_percents;

/* Reads forecast.percentiles: a list of numbers and the words `hub` and `none`. */
bool bc_percents_parse(const char *text, bc_percents *percents, bc_error *error);
