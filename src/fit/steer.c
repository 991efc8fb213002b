#include "fit/steer.h"

#include <math.h>

static void move_admissions(const bc_occupancy *occupancy, double target, int day, double share,
                            double *admissions, const double *paces)
{
    double gap = target - bc_occupancy_at_paces(occupancy, admissions, paces, day + 1);
    double first_night = occupancy->per_admission[0];
    if (first_night > 0)
        admissions[day] = fmax(admissions[day] + share * gap / first_night, 0);
}

/* The census falls as the pace rises, so bisection finds it. One that is near enough is left at 1.
 */
static void find_pace(const bc_occupancy *occupancy, double target, int day,
                      const double *admissions, double *paces)
{
    double slow = BC_SLOWEST_PACE, fast = BC_FASTEST_PACE;
    while (fast - slow > 1e-3) {
        double gap = bc_occupancy_at_paces(occupancy, admissions, paces, day + 1) - target;
        if (fabs(gap) < 1e-3)
            return;
        *(gap > 0 ? &slow : &fast) = paces[day];
        paces[day] = (slow + fast) / 2;
    }
}

void bc_steer(const bc_occupancy *occupancy, const double *target, int days, bool moves_admissions,
              double *admissions, double *paces)
{
    for (int day = 0; day < days; day++) {
        paces[day] = 1;
        if (moves_admissions)
            move_admissions(occupancy, target[day], day, 0.5, admissions, paces);
        find_pace(occupancy, target[day], day, admissions, paces);
        if (moves_admissions)
            move_admissions(occupancy, target[day], day, 1, admissions, paces);
    }
}
