/* A site's recent unit visits, counted. Each counts for less as it grows older. */
#pragma once

#include "hospital/network.h"

enum { BC_TRAFFIC_DAYS = 546 }; /* how far back they are read */

/* Yes-or-no outcomes on the days of visits. */
typedef struct {
    double trials[BC_SPANS][BC_WEEKDAYS], hits[BC_SPANS][BC_WEEKDAYS];
} bc_trials;

/* The visits of a node, or of several together. */
typedef struct {
    bc_trials ends;          /* of the days that a visit reached, those on which it ended */
    bc_trials moves;         /* of those, the ones that led to another unit */
    double visits;           /* that began */
    double outcomes, deaths; /* of those who left the hospital, where that is known */
    double *moves_to;        /* by unit */
} bc_visit_counts;

/* What all streams together say of a unit. */
typedef struct {
    int first_day, last_day; /* of an entry, as indexes into the days read; -1 if there was none */
    double moves_in[BC_WEEKDAYS];
    bool shut[BC_WEEKDAYS]; /* nobody ever stays that night */
    bool gone;              /* it has been empty for too long to be still in use */
} bc_unit_traffic;

typedef struct {
    const bc_snapshot *site;
    int stream_count; /* 1 if streams are not told apart */
    bc_day first_day; /* that is read */
    int days;
    double *weights;        /* of each of those days */
    bc_visit_counts *nodes; /* see bc_traffic_node */
    float *admissions;      /* not weighted; see bc_traffic_admissions */
    bc_unit_traffic *units;
} bc_traffic;

/* It refers to the snapshot, which has named units and stays. */
bc_traffic bc_traffic_count(const bc_snapshot *site, bool by_stream);
void bc_traffic_free(bc_traffic *traffic);

static inline bc_visit_counts *bc_traffic_node(const bc_traffic *traffic, int stream, int unit,
                                               bc_entry entry)
{
    return &traffic->nodes[(stream * traffic->site->unit_count + unit) * BC_ENTRIES + (int)entry];
}

/* On each of the days read. */
static inline float *bc_traffic_admissions(const bc_traffic *traffic, int stream, int unit)
{
    return traffic->admissions +
           (size_t)(stream * traffic->site->unit_count + unit) * traffic->days;
}

/* Adds `more` to `sum`, whose moves_to has room. */
void bc_visit_counts_add(bc_visit_counts *sum, const bc_visit_counts *more, int unit_count);

/* Each weekday's observed over expected count, drawn towards 1 by as much as chance explains their
 * scatter (James and Stein). It is 0 for a weekday that has had none of many expected. */
void bc_weekday_factors(const double *observed, const double *expected, double *factors);
