/* The census that is expected after a day: what the flows make of it, drawn towards the level that
 * it reverts to as far as the site is in no wave, and then the calendar. The forecast and the
 * hindcasts both ask here. */
#pragma once

#include "fit/arrivals/members.h"
#include "fit/level.h"

typedef struct {
    const bc_ensemble *ensemble;
    /* By the flows' days; NULL for a class that does not revert. */
    const bc_level *levels[BC_CLASSES];
    double level_weights[BC_CLASSES]; /* at a wholly steady site, beside the flows */
} bc_census_model;

/* The weight of the reverting level on a day. */
double bc_census_reversion(const bc_census_model *model, bc_class unit, int day);

/* Fills the next `days` days, given their admissions, the calendar apart, in the occupancy's terms.
 * `by_weight`, unless NULL, gets what each day would gain for each unit of the level's weight. */
void bc_census_expect(const bc_census_model *model, bc_class unit, int day,
                      const bc_occupancy *occupancy, const double *admissions, int days,
                      double *census, double *by_weight);
