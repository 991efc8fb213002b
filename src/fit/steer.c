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

/* A search for one day's pace by bisection, from 1. The census falls as the pace rises. */
typedef struct {
    double slow, fast;
} bracket;

static const bracket any_pace = {BC_SLOWEST_PACE, BC_FASTEST_PACE};

/* Moves the pace on, given the beds too many that it leaves. False once it will do. */
static bool try_another(bracket *b, double *pace, double surplus)
{
    if (fabs(surplus) < 1e-3 || b->fast - b->slow < 1e-3)
        return false;
    *(surplus > 0 ? &b->slow : &b->fast) = *pace;
    *pace = (b->slow + b->fast) / 2;
    return true;
}

void bc_steer(const bc_occupancy *occupancy, const double *target, int days, double by_admissions,
              double *admissions, double *paces)
{
    for (int day = 0; day < days; day++) {
        paces[day] = 1;
        if (!isnan(by_admissions))
            move_admissions(occupancy, target[day], day, by_admissions, admissions, paces);
        bracket b = any_pace;
        while (
            try_another(&b, &paces[day],
                        bc_occupancy_at_paces(occupancy, admissions, paces, day + 1) - target[day]))
            continue;
        if (!isnan(by_admissions))
            move_admissions(occupancy, target[day], day, 1, admissions, paces);
    }
}

/* A day later, when `stays` mean stays have passed and entries came all day. */
static double census_after(double census, double entries, double stays)
{
    return census * exp(-stays) - entries * expm1(-stays) / stays;
}

/* If it kept the other's pace, the whole hospital would run on one clock. That gives its entries.
 */
void bc_steer_beside(const bc_occupancy *occupancy, const double *target, int days,
                     const double *admissions, const double *other_paces, double mean_stay_days,
                     double *paces)
{
    double census = occupancy->kept[0], on_one_clock = census;
    for (int day = 0; day < days; day++) {
        double stays = other_paces[day] / mean_stay_days,
               left = census_after(on_one_clock, 0, stays);
        on_one_clock = bc_occupancy_at_paces(occupancy, admissions, other_paces, day + 1);
        double entries = (on_one_clock - left) / census_after(0, 1, stays);
        bracket b = any_pace;
        paces[day] = 1;
        while (
            try_another(&b, &paces[day],
                        census_after(census, entries, paces[day] / mean_stay_days) - target[day]))
            continue;
        census = census_after(census, entries, paces[day] / mean_stay_days);
    }
}
