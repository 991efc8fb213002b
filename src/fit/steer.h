/* Bringing the simulation to the census that is expected. */
#pragma once

#include "fit/occupancy.h"

/* Sets each day's pace so that the census follows `target`, as far as a pace can. Where admissions
 * are not counted but only inferred, they may be changed to do half of that work, and all that the
 * pace cannot. */
void bc_steer(const bc_occupancy *occupancy, const double *target, int days, bool moves_admissions,
              double *admissions, double *paces);

/* The same for a class that is fed by another, whose paces are set. Its own stays are taken as
 * exponential, but only for the difference that its own paces make. */
void bc_steer_beside(const bc_occupancy *occupancy, const double *target, int days,
                     const double *admissions, const double *other_paces, double mean_stay_days,
                     double *paces);
