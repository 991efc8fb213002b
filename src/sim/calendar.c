#include "sim/calendar.h"

#include <stdlib.h>
#include <string.h>

bc_calendar *bc_calendar_new(int horizon_days)
{
    bc_calendar *calendar = bc_alloc(1, sizeof *calendar);
    calendar->horizon_days = horizon_days;
    for (int unit = 0; unit < BC_CLASSES; unit++)
        bc_timeline_init(&calendar->timelines[unit], horizon_days);
    return calendar;
}

void bc_calendar_free(bc_calendar *calendar)
{
    for (int unit = 0; unit < BC_CLASSES; unit++)
        bc_timeline_free(&calendar->timelines[unit]);
    free(calendar->itineraries.items);
    free(calendar->itineraries.steps);
    free(calendar);
}

void bc_calendar_set_pace(bc_calendar *calendar, const bc_world *world)
{
    for (int unit = 0; unit < BC_CLASSES; unit++)
        bc_timeline_set_pace(&calendar->timelines[unit], world->pace[unit]);
}

void bc_calendar_clear(bc_calendar *calendar)
{
    calendar->itineraries.count = calendar->itineraries.step_count = 0;
    memset(calendar->census, 0, sizeof calendar->census);
    size_t size = ((size_t)calendar->horizon_days + 1) * sizeof(int);
    memset(calendar->admissions, 0, size);
    memset(calendar->icu_change, 0, size);
    for (int lane = 0; lane < BC_LANES; lane++) {
        memset(calendar->exits[false] + lane * BC_LANE_DAYS, 0, size);
        memset(calendar->exits[true] + lane * BC_LANE_DAYS, 0, size);
    }
}

void bc_calendar_add_to(const bc_calendar *calendar, const bc_daily *daily)
{
    int *const *out = daily->measures;
    int census = calendar->census[BC_WARD] + calendar->census[BC_ICU];
    out[BC_WARD][0] += calendar->census[BC_WARD];
    out[BC_ICU][0] += calendar->census[BC_ICU];
    out[BC_TOTAL][0] += census;

    int icu = 0, admissions = 0, discharges = 0, deaths = 0, horizon = calendar->horizon_days;
    for (int day = 0; day < horizon; day++) {
        icu += calendar->icu_change[day];
        admissions += calendar->admissions[day];
#pragma GCC unroll 5
        for (int lane = 0; lane < BC_LANES; lane++) {
            discharges += (int)calendar->exits[false][lane * BC_LANE_DAYS + day];
            deaths += (int)calendar->exits[true][lane * BC_LANE_DAYS + day];
        }
        int total = census + admissions - discharges - deaths;
        out[BC_WARD][day + 1] += total - icu;
        out[BC_ICU][day + 1] += icu;
        out[BC_TOTAL][day + 1] += total;
        if (out[BC_MEASURE_ADMISSIONS])
            out[BC_MEASURE_ADMISSIONS][day + 1] += admissions;
        if (out[BC_MEASURE_DEATHS]) {
            out[BC_MEASURE_DISCHARGES][day + 1] += discharges;
            out[BC_MEASURE_DEATHS][day + 1] += deaths;
        }
    }
}

/* Unlike bc_grow, this keeps its room from one replication to the next. */
static void *make_room(void *items, int count, int *capacity, size_t size)
{
    if (count < *capacity)
        return items;
    *capacity = count + count / 2 + 256;
    return bc_resize(items, (size_t)*capacity, size);
}

void bc_itineraries_begin(bc_itineraries *all, bc_time start, bool arrives)
{
    all->items = make_room(all->items, all->count, &all->capacity, sizeof *all->items);
    all->items[all->count] = (bc_itinerary){start, all->step_count, .arrives = arrives};
}

void bc_itineraries_step(bc_itineraries *all, bc_place place, bc_length length)
{
    if (length == 0)
        return;
    all->steps = make_room(all->steps, all->step_count, &all->step_capacity, sizeof *all->steps);
    all->steps[all->step_count++] = (bc_timed_leg){place, length};
}

void bc_itineraries_end(bc_itineraries *all, bool dies)
{
    all->items[all->count].end_step = all->step_count;
    all->items[all->count++].dies = dies;
}
