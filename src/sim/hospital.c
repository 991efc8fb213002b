#include "sim/hospital.h"

#include "sim/agenda.h"

#include <limits.h>
#include <stdlib.h>

typedef struct {
    int step;     /* the one they are on or waiting for; before the first until they arrive */
    bc_place bed; /* the one they hold, which is BC_PLACE_HOME if none */
    int behind;   /* the next in their queue */
} patient;

typedef struct {
    int head, tail, length;
} queue;

struct bc_hospital {
    const bc_calendar *calendar;
    const bc_beds *beds;
    bc_agenda agenda;
    patient *patients; /* by itinerary */
    int patient_room;

    bc_time now;
    int staffed[BC_CLASSES];
    /* Those waiting for each unit: in a bed of the other unit, or with no bed. */
    queue in_bed[BC_CLASSES], outside[BC_CLASSES];
    int counts[BC_MEASURES];
};

bc_hospital *bc_hospital_new(void)
{
    return bc_alloc(1, sizeof(bc_hospital));
}

void bc_hospital_free(bc_hospital *hospital)
{
    bc_agenda_free(&hospital->agenda);
    free(hospital->patients);
    free(hospital);
}

static void join(bc_hospital *hospital, queue *line, int id)
{
    *(line->length++ ? &hospital->patients[line->tail].behind : &line->head) = id;
    line->tail = id;
}

static int call_next(bc_hospital *hospital, queue *line)
{
    int id = line->head;
    line->head = hospital->patients[id].behind;
    line->length--;
    return id;
}

static bool has_room(const bc_hospital *hospital, bc_class unit)
{
    return hospital->counts[unit] < hospital->staffed[unit];
}

static void move(bc_hospital *hospital, int id, bc_place place)
{
    bc_place *bed = &hospital->patients[id].bed;
    if (*bed != BC_PLACE_HOME)
        hospital->counts[*bed]--;
    if (place != BC_PLACE_HOME)
        hospital->counts[place]++;
    *bed = place;
}

static void begin_stay(bc_hospital *hospital, int id)
{
    const bc_timed_leg *step = &hospital->calendar->itineraries.steps[hospital->patients[id].step];
    move(hospital, id, step->place);
    bc_agenda_add(&hospital->agenda, id,
                  bc_calendar_after(hospital->calendar, step->place, hospital->now, step->length));
}

/* Gives one bed to somebody who waits, if that can be done. */
static bool serve_one(bc_hospital *hospital)
{
    queue *in_bed = hospital->in_bed, *outside = hospital->outside;
    bool ward = has_room(hospital, BC_WARD), icu = has_room(hospital, BC_ICU);
    if (in_bed[BC_WARD].length && in_bed[BC_ICU].length) { /* each has the bed the other needs */
        begin_stay(hospital, call_next(hospital, &in_bed[BC_WARD]));
        begin_stay(hospital, call_next(hospital, &in_bed[BC_ICU]));
    } else if (icu && (in_bed[BC_ICU].length || outside[BC_ICU].length)) {
        queue *line = in_bed[BC_ICU].length ? &in_bed[BC_ICU] : &outside[BC_ICU];
        begin_stay(hospital, call_next(hospital, line));
    } else if (ward && in_bed[BC_WARD].length) {
        begin_stay(hospital, call_next(hospital, &in_bed[BC_WARD]));
    } else if (ward && outside[BC_ICU].length) {
        int id = call_next(hospital, &outside[BC_ICU]);
        move(hospital, id, BC_PLACE_WARD);
        join(hospital, &in_bed[BC_ICU], id);
    } else if (ward && outside[BC_WARD].length) {
        begin_stay(hospital, call_next(hospital, &outside[BC_WARD]));
    } else {
        return false;
    }
    return true;
}

static void serve_queues(bc_hospital *hospital)
{
    while (serve_one(hospital))
        continue;
}

static void ask_for_bed(bc_hospital *hospital, int id, bc_class unit)
{
    const bool *diverts = hospital->beds->diverts;
    bc_place bed = hospital->patients[id].bed;
    bool outside = bed == BC_PLACE_HOME;
    bool nowhere_to_wait = outside && diverts[BC_WARD] && !has_room(hospital, BC_WARD);
    /* Somebody who waits for this patient's bed will give up theirs. */
    bool can_swap = !outside && hospital->in_bed[bed].length > 0;
    if (bed == (bc_place)unit || has_room(hospital, unit)) {
        begin_stay(hospital, id);
    } else if (!can_swap && (diverts[unit] || nowhere_to_wait)) {
        move(hospital, id, BC_PLACE_HOME);
        hospital->counts[BC_MEASURE_DIVERTED_WARD + unit]++;
    } else {
        join(hospital, outside ? &hospital->outside[unit] : &hospital->in_bed[unit], id);
    }
}

/* The patient arrives, or comes to the end of a stay. */
static void take_next_step(bc_hospital *hospital, int id)
{
    const bc_itineraries *all = &hospital->calendar->itineraries;
    const bc_itinerary *itinerary = &all->items[id];
    patient *who = &hospital->patients[id];
    if (++who->step == itinerary->end_step) {
        hospital->counts[itinerary->dies ? BC_MEASURE_DEATHS : BC_MEASURE_DISCHARGES]++;
        move(hospital, id, BC_PLACE_HOME);
    } else if (all->steps[who->step].place == BC_PLACE_HOME) {
        hospital->counts[BC_MEASURE_DISCHARGES]++;
        begin_stay(hospital, id);
    } else {
        hospital->counts[BC_MEASURE_ADMISSIONS] += who->bed == BC_PLACE_HOME;
        ask_for_bed(hospital, id, (bc_class)all->steps[who->step].place);
    }
}

/* Those who are there at the start keep their beds, however many there are. */
static void open_doors(bc_hospital *hospital, const bc_calendar *calendar, const bc_beds *beds)
{
    const bc_itineraries *all = &calendar->itineraries;
    *hospital = (bc_hospital){calendar, beds, hospital->agenda, hospital->patients,
                              .patient_room = hospital->patient_room};
    if (all->capacity > hospital->patient_room) {
        hospital->patient_room = all->capacity;
        hospital->patients = bc_resize(hospital->patients, (size_t)all->capacity, sizeof(patient));
    }
    bc_agenda_open(&hospital->agenda, calendar->horizon_days, all->capacity);
    for (int id = 0; id < all->count; id++) {
        const bc_itinerary *itinerary = &all->items[id];
        hospital->patients[id] =
            (patient){.step = itinerary->first_step - itinerary->arrives, .bed = BC_PLACE_HOME};
        if (itinerary->arrives)
            bc_agenda_add(&hospital->agenda, id, itinerary->start);
        else
            begin_stay(hospital, id);
    }
}

static void take_census(bc_hospital *hospital, int day, const bc_daily *daily)
{
    int *counts = hospital->counts;
    counts[BC_TOTAL] = counts[BC_WARD] + counts[BC_ICU];
    for (int unit = 0; unit < BC_CLASSES; unit++)
        counts[BC_MEASURE_WAITING_WARD + unit] =
            hospital->in_bed[unit].length + hospital->outside[unit].length;
    for (int measure = 0; measure < BC_MEASURES; measure++)
        if (daily->measures[measure])
            daily->measures[measure][day] += counts[measure];
}

void bc_hospital_play(bc_hospital *hospital, const bc_calendar *calendar, const bc_beds *beds,
                      const bc_daily *daily)
{
    open_doors(hospital, calendar, beds);
    take_census(hospital, 0, daily);
    for (int day = 0; day < calendar->horizon_days; day++) {
        hospital->now = day * BC_DAY;
        for (int unit = 0; unit < BC_CLASSES; unit++)
            hospital->staffed[unit] = beds->known[unit] ? beds->staffed[unit][day + 1] : INT_MAX;
        serve_queues(hospital);
        for (int id = 0; bc_agenda_take(&hospital->agenda, day, &id, &hospital->now);) {
            take_next_step(hospital, id);
            serve_queues(hospital);
        }
        take_census(hospital, day + 1, daily);
    }
}
