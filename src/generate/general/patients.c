#include "generate/general/patients.h"

#include "generate/general/calendar.h"
#include "stats/random.h"

#include <math.h>
#include <stdlib.h>

enum { FRIDAY = 4, HOUR = 60, LAST_MINUTE = 24 * HOUR - 1, MAX_VISIT_NIGHTS = 150 };

static const double p_short_notice = 0.12;   /* booked in the last week, or on the day */
static const double median_notice_days = 28; /* of the others */
static const double p_cancelled = 0.1;       /* on any day from the booking to the admission */
static const double p_refilled = 0.6;        /* a cancelled place goes to someone else */
static const double p_no_show = 0.04;        /* not cancelled, and never admitted */
static const double p_home_from_icu = 0.05;  /* of its survivors */
static const double p_home_for_christmas = 0.4;
static const double planned_death_ratio = 0.1;
static const double stay_growth_per_year = 0.006; /* of the log of a visit's length, with age */

static bool happens(bc_random *random, double chance)
{
    return bc_random_uniform(random) < chance;
}

/* Both ends included. */
static int between(bc_random *random, int low, int high)
{
    return low + (int)bc_random_below(random, (uint32_t)(high - low + 1));
}

bc_specialty_id bc_general_housed_in(const bc_general_hospital *hospital, bc_specialty_id specialty)
{
    while ((int)specialty >= hospital->unit_count)
        specialty = bc_specialties[specialty].stand_in;
    return specialty;
}

static int first_unit_of(const bc_general_hospital *hospital, bc_specialty_id specialty)
{
    int unit = 0, host = (int)bc_general_housed_in(hospital, specialty);
    while (hospital->units[unit].specialty != host)
        unit++;
    return unit;
}

static bool is_last_of_specialty(const bc_general_hospital *hospital, int unit)
{
    return unit + 1 == hospital->unit_count ||
           hospital->units[unit + 1].specialty != hospital->units[unit].specialty;
}

typedef struct {
    bc_specialty_id specialty;
    int unit;
} place;

static place draw_place(const bc_general_hospital *hospital, bc_specialty_id specialty,
                        bc_random *random)
{
    int unit = first_unit_of(hospital, specialty);
    double left = bc_random_uniform(random) - hospital->units[unit].share;
    while (left > 0 && !is_last_of_specialty(hospital, unit))
        left -= hospital->units[++unit].share;
    return (place){specialty, unit};
}

/* BC_SPECIALTIES for going home. */
static bc_specialty_id draw_next_specialty(const bc_specialty *here, bc_random *random)
{
    double left = bc_random_uniform(random);
    int next = 0;
    while (next < BC_SPECIALTIES && left >= here->p_move[next])
        left -= here->p_move[next++];
    return (bc_specialty_id)next;
}

static int draw_nights(const bc_specialty *here, const bc_general_patient *patient,
                       bc_random *random)
{
    double log_ratio = here->log_sd * bc_random_normal(random) +
                       stay_growth_per_year * (patient->age_years - here->mean_age);
    return (int)fmin(here->median_days[patient->route] * exp(log_ratio) + 0.5, MAX_VISIT_NIGHTS);
}

/* The day on which someone who came on `came`, and is well enough on `ready`, goes home. */
static bc_day draw_discharge_day(bc_day came, bc_day ready, bc_random *random)
{
    bc_day early = bc_general_early_discharge(ready);
    if (early != BC_NO_DAY && early > came && happens(random, p_home_for_christmas))
        return early;
    while (ready > came && !happens(random, bc_general_discharge_chance(ready)))
        ready++;
    return ready;
}

static bc_general_time draw_time_of_move(bc_general_time came, bc_day day, bc_random *random)
{
    if (day > came.day)
        return (bc_general_time){day, between(random, 9 * HOUR, 18 * HOUR)};
    int left = LAST_MINUTE - came.minute;
    return (bc_general_time){day, came.minute + between(random, (left + 3) / 4, (left + 1) / 2)};
}

/* Two specialties in one unit make one visit. */
static void add_visit(bc_general_patient *patient, int unit, bc_general_time end)
{
    if (patient->visits == 0 || patient->units[patient->visits - 1] != unit)
        patient->units[patient->visits++] = unit;
    patient->moves[patient->visits] = end;
}

/* Draws the end of a visit, and returns the next place, whose specialty is BC_SPECIALTIES if the
 * stay ends there. `before` is the last ward, to which the ICU steps down. */
static place draw_visit(const bc_general_hospital *hospital, bc_general_patient *patient, place at,
                        place before, bc_random *random)
{
    const bc_specialty *here = &bc_specialties[at.specialty];
    bc_general_time came = patient->moves[patient->visits];
    bc_day end = came.day + draw_nights(here, patient, random);
    bc_day friday = came.day + FRIDAY - bc_date_weekday(came.day);
    double p_death =
        here->p_death * (patient->route == BC_ROUTE_ELECTIVE ? planned_death_ratio : 1);

    place next = {draw_next_specialty(here, random), 0};
    if (here->shuts_at_weekends && end > friday) {
        end = friday;
        next.specialty = here->stand_in;
    }
    patient->dies = happens(random, p_death);
    if (patient->dies)
        next.specialty = BC_SPECIALTIES;
    else if (here->is_icu && !happens(random, p_home_from_icu))
        next = before;
    else if (next.specialty != BC_SPECIALTIES)
        next = draw_place(hospital, next.specialty, random);
    else if (!here->shuts_at_weekends)
        end = draw_discharge_day(came.day, end, random);
    add_visit(patient, at.unit, draw_time_of_move(came, end, random));
    return next;
}

static void draw_stay(const bc_general_hospital *hospital, bc_general_patient *patient, place at,
                      bc_day day, bc_random *random)
{
    double mean_age = bc_specialties[at.specialty].mean_age;
    double age = mean_age + fmin(15, fmin(mean_age, 100 - mean_age) / 2) * bc_random_normal(random);
    patient->age_years = (int)fmax(0, fmin(age, 104));
    patient->male = happens(random, 0.5);
    patient->moves[0].day = day;
    patient->moves[0].minute = patient->route == BC_ROUTE_ELECTIVE
                                   ? between(random, 7 * HOUR, 11 * HOUR)
                                   : between(random, 0, 23 * HOUR);

    bool is_cardiac = at.specialty == BC_SPECIALTY_CARDIAC_ICU;
    place ward =
        draw_place(hospital, is_cardiac ? BC_SPECIALTY_CARDIOLOGY : BC_SPECIALTY_MEDICINE, random);
    for (int step = 0; step < BC_GENERAL_MAX_VISITS && at.specialty != BC_SPECIALTIES; step++) {
        const bc_specialty *here = &bc_specialties[at.specialty];
        if (here->shuts_at_weekends)
            ward = draw_place(hospital, here->stand_in, random);
        else if (!here->is_icu && at.specialty != BC_SPECIALTY_ASSESSMENT)
            ward = at;
        at = draw_visit(hospital, patient, at, ward, random);
    }
}

static bc_general_patient *add_patient(bc_general_cursor *cursor, bc_admission_route route,
                                       int unit)
{
    bc_general_patient *patient = BC_APPEND(cursor->patients, cursor->count);
    *patient = (bc_general_patient){
        .route = route, .booked_on = BC_NO_DAY, .cancelled_on = BC_NO_DAY, .units = {unit}};
    return patient;
}

static int draw_notice_days(bc_random *random)
{
    if (happens(random, p_short_notice))
        return between(random, 0, 6);
    double days = median_notice_days * exp(0.5 * bc_random_normal(random));
    return (int)fmin(days, BC_GENERAL_MAX_NOTICE_DAYS);
}

/* One place on an operating list, which may be booked, cancelled and booked again. */
static void fill_place(bc_general_cursor *cursor, place at, bc_random *random)
{
    bc_day day = cursor->day, booked_on = day - draw_notice_days(random);
    for (;;) {
        bc_general_patient *patient = add_patient(cursor, BC_ROUTE_ELECTIVE, at.unit);
        patient->booked_on = booked_on;
        if (!happens(random, p_cancelled)) {
            if (!happens(random, p_no_show))
                draw_stay(cursor->hospital, patient, at, day, random);
            return;
        }
        patient->cancelled_on = between(random, booked_on, day);
        if (patient->cancelled_on == day || !happens(random, p_refilled))
            return;
        booked_on =
            between(random, patient->cancelled_on + 1, BC_MIN(patient->cancelled_on + 7, day));
    }
}

/* A list has as many places as were planned, so its count is rounded and not Poisson. */
static void draw_lists(bc_general_cursor *cursor, bc_specialty_id specialty, bc_random *random)
{
    const bc_general_hospital *hospital = cursor->hospital;
    double usual = hospital->scale * bc_specialties[specialty].admissions[BC_ROUTE_ELECTIVE];
    int unit = first_unit_of(hospital, specialty);
    do {
        int list = unit * BC_SPECIALTIES + (int)specialty;
        double planned = usual * hospital->units[unit].share *
                         bc_general_list_factor(hospital, list, cursor->day);
        for (int places = (int)(planned + bc_random_uniform(random)); places > 0; places--)
            fill_place(cursor, (place){specialty, unit}, random);
    } while (!is_last_of_specialty(hospital, unit++));
}

static void draw_unplanned(bc_general_cursor *cursor, bc_specialty_id specialty,
                           bc_admission_route route, double factor, bc_random *random)
{
    const bc_general_hospital *hospital = cursor->hospital;
    double mean = hospital->scale * bc_specialties[specialty].admissions[route] * factor;
    for (int left = bc_random_poisson(random, mean); left > 0; left--) {
        place at = draw_place(hospital, specialty, random);
        draw_stay(hospital, add_patient(cursor, route, at.unit), at, cursor->day, random);
    }
}

/* Each route has its own random numbers, so that a setting of one leaves the others alone. */
static void draw_day(bc_general_cursor *cursor)
{
    const bc_general_hospital *hospital = cursor->hospital;
    const double factors[BC_ROUTES] = {
        [BC_ROUTE_EMERGENCY] = bc_general_emergency_factor(hospital, cursor->day),
        [BC_ROUTE_INFLUENZA] = bc_general_influenza_factor(hospital, cursor->day)};
    for (bc_admission_route route = 0; route < BC_ROUTES; route++) {
        bc_random random = bc_random_stream(
            hospital->seed, bc_general_key(BC_GENERAL_PATIENTS, cursor->day), route);
        for (bc_specialty_id specialty = 0; specialty < BC_SPECIALTIES; specialty++) {
            if (bc_specialties[specialty].admissions[route] == 0)
                continue;
            if (route == BC_ROUTE_ELECTIVE)
                draw_lists(cursor, specialty, &random);
            else
                draw_unplanned(cursor, specialty, route, factors[route], &random);
        }
    }
}

const bc_general_patient *bc_general_next(bc_general_cursor *cursor)
{
    while (cursor->next == cursor->count) {
        free(cursor->patients);
        cursor->patients = NULL;
        cursor->count = cursor->next = 0;
        cursor->day = cursor->hospital->first_day + cursor->days_drawn++;
        if (cursor->day > cursor->last_day)
            return NULL;
        draw_day(cursor);
    }
    cursor->number++;
    return &cursor->patients[cursor->next++];
}

bc_general_count *bc_general_count_days(const bc_general_hospital *hospital, bc_day last_day)
{
    size_t units = (size_t)hospital->unit_count,
           days = (size_t)(last_day - hospital->first_day) + 1;
    bc_general_count *counts = bc_alloc(days * units, sizeof *counts);
    bc_general_cursor cursor = {.hospital = hospital, .last_day = last_day};
    for (const bc_general_patient *patient; (patient = bc_general_next(&cursor));)
        for (int visit = 0; visit < patient->visits; visit++) {
            bc_general_count *of_unit = counts + patient->units[visit];
            size_t start = (size_t)(patient->moves[visit].day - hospital->first_day);
            size_t end = (size_t)(patient->moves[visit + 1].day - hospital->first_day);
            for (size_t night = start; night < BC_MIN(end, days); night++)
                of_unit[night * units].census++;
            if (start < days) {
                of_unit[start * units].admissions += visit == 0;
                of_unit[start * units].entries++;
            }
            if (end < days)
                of_unit[end * units].exits++;
        }
    return counts;
}
