/* Laws of time as tables, so that a draw is a few random bits and a look-up. */
#pragma once

#include "sim/graph/timeline.h"

/* A table of quantiles holds the middle of each of this many equally likely slices. */
enum { BC_QUANTILE_BITS = 12, BC_QUANTILES = 1 << BC_QUANTILE_BITS };

/* Takes the index of a quantile off some random bits. */
static inline unsigned bc_quantile_take(uint64_t *bits)
{
    unsigned index = *bits % BC_QUANTILES;
    *bits /= BC_QUANTILES;
    return index;
}

/* Of the exponential law with mean 1. */
void bc_quantiles_exponential(float quantiles[BC_QUANTILES]);
/* Of the standard normal law. */
void bc_quantiles_normal(float quantiles[BC_QUANTILES]);
/* Of the time of day, given bc_outlook's hour_shares. */
void bc_quantiles_time_of_day(const double hour_shares[BC_HOURS], uint16_t quantiles[BC_QUANTILES]);

/* A stay ends when its cumulative hazard has risen by an exponential draw. That holds from any
 * day of it, so one table serves new patients and those who have been there a while. The table is
 * even in the hazard's square root, which makes it fine where the days change fast. */
typedef struct {
    double *days;
} bc_hazard_table;

enum { BC_HAZARD_STEPS = 128 }; /* for each unit of the square root */

/* For stays that have come through up to `most_hazard`, at most 690. */
bc_hazard_table bc_hazard_table_new(const bc_law *law, double most_hazard);
void bc_hazard_table_free(bc_hazard_table *table);

static inline double bc_hazard_table_days(const bc_hazard_table *table, double hazard)
{
    double position = __builtin_sqrt(hazard) * BC_HAZARD_STEPS;
    int below = (int)position;
    const double *days = table->days + below;
    return days[0] + (position - below) * (days[1] - days[0]);
}
