/* Bringing the simulation to the census that is expected. */
#pragma once

#include "fit/occupancy.h"

/* Sets each day's pace so that the census follows `target`, as far as a pace can. Where admissions
 * are not counted but only inferred, they may be changed to do half of that work, and all that the
 * pace cannot. */
void bc_steer(const bc_occupancy *occupancy, const double *target, int days, bool moves_admissions,
              double *admissions, double *paces);
