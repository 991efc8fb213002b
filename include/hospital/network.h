/* How one stream's patients move among a site's named units: a semi-Markov model in whole days.
 * docs/units.md has the method. */
#pragma once

#include "hospital/outlook.h"

/* How a visit began. Those who come from another unit fare differently from new patients. */
typedef enum { BC_ADMITTED, BC_TRANSFERRED } bc_entry;
enum { BC_ENTRIES = 2, BC_WEEKDAYS = 7 };

/* The days of a visit share their chances in spans: one each at first, then longer ones. The last
 * goes on for ever. */
enum { BC_SPANS = 20 };

/* The span of the day after so many nights. */
static inline int bc_span_of(int nights)
{
    static const int starts[] = {14, 18, 23, 30, 45, 70};
    const int singles = BC_SPANS - (int)BC_COUNT(starts);
    int span = BC_MIN(nights, singles - 1);
    for (size_t i = 0; i < BC_COUNT(starts); i++)
        span += nights >= starts[i];
    return span;
}

/* The visits to one unit that began in one way. */
typedef struct {
    float p_ends[BC_SPANS][BC_WEEKDAYS];  /* that a visit ends on such a day, if it has not yet */
    float p_moves[BC_SPANS][BC_WEEKDAYS]; /* that one which ends then leads to another unit */
    double p_death;                       /* of those who leave the hospital */
    double *destinations;                 /* each unit's share of the moves */
    double traffic;                       /* its share of the stream's visits */
    bool has_law; /* then visits follow `law`, and p_moves[0][0] holds throughout */
    bc_law law;
} bc_node;

/* How a share strays, as a fraction of itself: a first-order autoregression. */
typedef struct {
    double sd;       /* in the long run */
    double sd_today; /* of the error in where it stands on the as-of day */
    double memory;   /* the part that is left a day later */
} bc_stray;

/* One unit, as one stream uses it. */
typedef struct {
    bc_node nodes[BC_ENTRIES];
    double *admitted; /* its share of the stream's admissions, from the day after the as-of day */
    bc_stray stray;
    double takes_moves[BC_WEEKDAYS]; /* a factor on its share of each weekday's moves */
    bool closes;                     /* on some nights of the week, so no pace applies to it */
} bc_network_unit;

/* Patients who have been in one unit for equally long. */
typedef struct {
    int unit;
    bc_entry entry;
    int nights; /* before the as-of day's */
    int patients;
} bc_occupants;

typedef struct {
    bc_network_unit *units; /* one for each of the site's */
    int unit_count;
    bc_occupants *occupants; /* at the end of the as-of day */
    int occupant_count;
    bool has_outcomes; /* deaths are told from discharges */
} bc_network;

/* With room for the shares of `horizon_days`, and all zeros but for takes_moves. */
bc_network *bc_network_new(int unit_count, int horizon_days);
void bc_network_free(bc_network *network);
