/* Bringing the simulation to the census that is expected. */
#pragma once

#include "fit/occupancy.h"

/* Sets each day's pace so that the census follows `target`, as far as a pace can. Admissions that
 * are not known exactly first do the share `by_admissions` of that work, and then all that the pace
 * cannot; NAN keeps them as they are. */
void bc_steer(const bc_occupancy *occupancy, const double *target, int days, double by_admissions,
              double *admissions, double *paces);

/* The same for a class that is fed by another, whose paces are set. Its own stays are taken as
 * exponential, but only for the difference that its own paces make. */
void bc_steer_beside(const bc_occupancy *occupancy, const double *target, int days,
                     const double *admissions, const double *other_paces, double mean_stay_days,
                     double *paces);
