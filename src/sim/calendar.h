/* The event calendar of one site in one replication, with a bucket for each day.
 *
 * A model of patients' moves books each patient as an itinerary: begin, a stay in each place in
 * turn, end. While beds are unlimited nobody affects anybody else, so a bucket need only count its
 * events. For limited beds the itineraries are also kept, to be played in order of time. */
#pragma once

#include "hospital/result.h"
#include "multistate/paths.h"
#include "sim/timeline.h"

typedef struct {
    bc_place place;
    bc_length length;
} bc_timed_leg;

typedef struct {
    bc_time start;
    int first_step, end_step;
    bool arrives; /* false: already in the first place */
    bool dies;
} bc_itinerary;

typedef struct {
    bc_itinerary *items;
    bc_timed_leg *steps;
    int count, step_count, capacity, step_capacity;
} bc_itineraries;

/* Exits are counted in several lanes, so that a tight loop need not wait for its last increment. */
enum { BC_LANES = 5, BC_LANE_DAYS = 2 * BC_MAX_HORIZON + 8 /* some past the horizon, unread */ };

typedef struct {
    int horizon_days;
    bc_timeline timelines[BC_CLASSES];
    bool keeps_itineraries;
    bc_itineraries itineraries;
    int census[BC_CLASSES]; /* at the start */
    int admissions[BC_MAX_HORIZON + 1];
    int icu_change[BC_MAX_HORIZON + 1]; /* those there from the start enter on the first day */
    unsigned exits[2][BC_LANES * BC_LANE_DAYS]; /* from the hospital: alive, dead */
} bc_calendar;

/* One replication's values of each measure, on days 0 (the as-of day) to the horizon. Measures
 * that nobody asked for are NULL. */
typedef struct {
    int *measures[BC_MEASURES];
} bc_daily;

bc_calendar *bc_calendar_new(int horizon_days);
void bc_calendar_free(bc_calendar *calendar);
void bc_calendar_set_pace(bc_calendar *calendar, const bc_world *world);
/* Forgets the patients, and keeps the pace. */
void bc_calendar_clear(bc_calendar *calendar);
/* Adds what was booked to `daily`, as it turns out with unlimited beds. */
void bc_calendar_add_to(const bc_calendar *calendar, const bc_daily *daily);

void bc_itineraries_begin(bc_itineraries *all, bc_time start, bool arrives);
void bc_itineraries_step(bc_itineraries *all, bc_place place, bc_length length);
void bc_itineraries_end(bc_itineraries *all, bool dies);

/* When a stay that begins `now` ends. Time at home has no pace. */
static inline bc_time bc_calendar_after(const bc_calendar *calendar, bc_place place, bc_time now,
                                        bc_length length)
{
    if (place == BC_PLACE_HOME)
        return BC_MIN(now + length, calendar->horizon_days * BC_DAY);
    return bc_timeline_after(&calendar->timelines[place], now, length);
}

static inline void bc_calendar_begin_current(bc_calendar *calendar, bc_place place)
{
    if (place != BC_PLACE_HOME)
        calendar->census[place]++;
    if (calendar->keeps_itineraries)
        bc_itineraries_begin(&calendar->itineraries, 0, false);
}

static inline void bc_calendar_begin_arrival(bc_calendar *calendar, bc_time now)
{
    calendar->admissions[bc_time_day(now)]++;
    if (calendar->keeps_itineraries)
        bc_itineraries_begin(&calendar->itineraries, now, true);
}

/* Books a stay, if it has any length, and returns its end. One at home ends in an admission. */
static inline bc_time bc_calendar_stay(bc_calendar *calendar, bc_place place, bc_time now,
                                       bc_length length)
{
    bc_time then = bc_calendar_after(calendar, place, now, length);
    if (place == BC_PLACE_ICU) {
        calendar->icu_change[bc_time_day(now)]++;
        calendar->icu_change[bc_time_day(then)]--;
    } else if (place == BC_PLACE_HOME) {
        calendar->admissions[bc_time_day(then)]++;
    }
    if (calendar->keeps_itineraries)
        bc_itineraries_step(&calendar->itineraries, place, length);
    return then;
}

/* Leaving a bed for a stay at home. */
static inline void bc_calendar_discharge(bc_calendar *calendar, bc_time now)
{
    calendar->exits[false][bc_time_day(now)]++;
}

static inline void bc_calendar_end(bc_calendar *calendar, bc_time now, bool dies)
{
    calendar->exits[dies][bc_time_day(now)]++;
    if (calendar->keeps_itineraries)
        bc_itineraries_end(&calendar->itineraries, dies);
}

/* All the itinerary of somebody who is in the ward at the start, and leaves from it. */
static inline void bc_calendar_book_last_stay(bc_calendar *calendar, bc_length rest, bool dies)
{
    bc_calendar_begin_current(calendar, BC_PLACE_WARD);
    if (calendar->keeps_itineraries)
        bc_calendar_end(calendar, bc_calendar_stay(calendar, BC_PLACE_WARD, 0, rest), dies);
    else
        calendar->exits[dies][bc_timeline_day(&calendar->timelines[BC_WARD], rest)]++;
}
