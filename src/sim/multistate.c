/* Paths count whole days from date to date. Here each gets a time of day, which it keeps while the
 * pace is 1. Each patient has a stream of their own, so a scenario changes only those it touches.
 */
#include "sim/multistate.h"

/* How far a path may have to run beyond the horizon, because the pace is above 1. */
static int days_gained(const bc_calendar *calendar)
{
    uint32_t ticks = 0;
    for (int day = 0; day < calendar->horizon_days; day++) {
        uint32_t most = BC_DAY_TICKS;
        for (int unit = 0; unit < BC_CLASSES; unit++)
            most = BC_MAX(most, calendar->timelines[unit].days[day].ticks);
        ticks += most - BC_DAY_TICKS;
    }
    return (int)((ticks + BC_DAY_TICKS - 1) / BC_DAY_TICKS);
}

/* `spent` is the part of the first leg that lies before `now`. */
static void book_path(const bc_path *path, bc_time now, bc_length spent, bc_calendar *calendar)
{
    for (const bc_leg *leg = path->legs; leg < path->legs + path->leg_count; leg++) {
        if (leg->place == BC_PLACE_HOME && leg > path->legs)
            bc_calendar_discharge(calendar, now);
        now = bc_calendar_stay(calendar, leg->place, now, bc_length_of(leg->days) - spent);
        spent = 0;
    }
    bc_calendar_end(calendar, now, path->outcome == BC_DIED);
}

void bc_path_source_book_current(const bc_path_source *source, bc_random random,
                                 bc_calendar *calendar)
{
    int days = calendar->horizon_days + days_gained(calendar) + 1;
    int count = bc_paths_current_count(source->paths);
    for (int patient = 0; patient < count; patient++) {
        bc_random own = bc_random_fork(&random);
        bc_path path;
        bc_paths_draw_current(source->paths, patient, days, &own, &path);
        if (path.leg_count == 0)
            continue;
        /* The first leg counts from some time on the as-of day. It is not in that day's last
         * minute, so that visits of no days cannot slip past a midnight. */
        bc_length spent = BC_MAX_LEGS + (int)bc_random_below(&own, BC_DAY - BC_MAX_LEGS);
        bc_calendar_begin_current(calendar, path.legs[0].place);
        book_path(&path, 0, spent, calendar);
    }
}

/* Bounded, since a path may be drawn about this many times over. */
static double icu_odds_ratio(double drawn, double central)
{
    const double most = 4;
    if (drawn == central || central <= 0 || central >= 1)
        return 1;
    double above = drawn * (1 - central), below = central * (1 - drawn);
    return above >= most * below ? most : BC_MAX(above / below, 1 / most);
}

/* Throws back some paths of one kind, so that the odds of needing the ICU change by the ratio. */
static bool keeps(const bc_path *path, double odds_ratio, bc_random *random)
{
    bool needs_icu = false;
    for (int i = 0; i < path->leg_count; i++)
        needs_icu |= path->legs[i].place == BC_PLACE_ICU;
    return bc_random_uniform(random) < (needs_icu ? odds_ratio : 1 / odds_ratio);
}

void bc_path_source_book_arrivals(const bc_path_source *source, const bc_world *world,
                                  bc_random random, bc_calendar *calendar)
{
    int days = calendar->horizon_days + days_gained(calendar);
    double odds_ratio = icu_odds_ratio(world->branches.p_icu, source->p_icu);
    for (int day = 0; day < calendar->horizon_days; day++) {
        bc_random for_count = bc_random_fork(&random), for_patients = bc_random_fork(&random);
        for (int left = bc_random_poisson(&for_count, world->admissions[day]); left > 0; left--) {
            bc_random own = bc_random_fork(&for_patients);
            bc_time now = day * BC_DAY + source->time_of_day[bc_random_below(&own, BC_QUANTILES)];
            bc_path path;
            do
                bc_paths_draw_arrival(source->paths, day + 1, days - day, &own, &path);
            while (!keeps(&path, odds_ratio, &own));
            bc_calendar_begin_arrival(calendar, now);
            book_path(&path, now, 0, calendar);
        }
    }
}
