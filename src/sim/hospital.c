#include "sim/hospital.h"

#include "sim/agenda.h"

#include <stdlib.h>
#include <string.h>

enum { NOBODY = -1 };

typedef enum { YET_TO_COME, STAYING, TO_BE_MOVED /* when the unit closes */ } phase;

typedef struct {
    uint32_t luck;
    bc_arc arc;      /* the stay that they are on or waiting for */
    int16_t lies;    /* the place whose bed they hold, or BC_HOME */
    int16_t belongs; /* the place of that stay */
    bc_length rest;  /* calendar time that a closure has left of it; or 0 */
    int behind;      /* the next in their queue */
    uint8_t phase;
    bool outlying;
} patient;

typedef struct {
    int head, tail, length;
} queue;

typedef struct {
    int free; /* beds; below 0 when it is over them */
    /* Those waiting for it: in a bed of another pool, or with no bed. */
    queue in_bed, outside;
    bool to_serve; /* a bed has come free since its queues were last looked at */
} pool_state;

typedef struct {
    int unit, pool;
    bc_class class;
    pool_state *state; /* of that pool */
    int *counts;       /* its first row of the ledger */
} place_facts;

struct bc_hospital {
    bc_agenda agenda;
    patient *patients;
    int patient_room;
    pool_state *states; /* by pool */
    int *serving;       /* the pools that are to_serve */
    int *outliers;      /* by unit */
    place_facts *places;
    int place_room;

    const bc_graph *graph;
    const bc_timeline *const *clocks;
    const bc_bed_pools *pools;
    const bc_ledger *ledger;
    bc_time now;
    size_t day, stride; /* of the ledger */
    int serving_count;
    int waiting[BC_CLASSES], diverted[BC_CLASSES]; /* the latter today */
    int unbedded; /* today's arrivals, less those who went from no bed to one */
};

bc_hospital *bc_hospital_new(void)
{
    return bc_alloc(1, sizeof(bc_hospital));
}

static void free_places(bc_hospital *h)
{
    free(h->states);
    free(h->serving);
    free(h->outliers);
    free(h->places);
}

void bc_hospital_free(bc_hospital *hospital)
{
    bc_agenda_free(&hospital->agenda);
    free(hospital->patients);
    free_places(hospital);
    free(hospital);
}

static pool_state *pool_at(const bc_hospital *h, int place)
{
    return h->places[place].state;
}

static bool anybody_waits(const bc_hospital *h)
{
    return h->waiting[BC_WARD] | h->waiting[BC_ICU];
}

static void join_queue(bc_hospital *h, int id)
{
    const patient *who = &h->patients[id];
    pool_state *wanted = pool_at(h, who->belongs);
    queue *line = who->lies == BC_HOME ? &wanted->outside : &wanted->in_bed;
    *(line->length++ ? &h->patients[line->tail].behind : &line->head) = id;
    line->tail = id;
    h->waiting[h->places[who->belongs].class]++;
}

/* Takes the one behind `ahead`, or with NOBODY the first. */
static int leave_queue(bc_hospital *h, queue *line, int ahead)
{
    int *link = ahead == NOBODY ? &line->head : &h->patients[ahead].behind, id = *link;
    *link = h->patients[id].behind;
    if (line->tail == id)
        line->tail = ahead;
    line->length--;
    h->waiting[h->places[h->patients[id].belongs].class]--;
    return id;
}

static void mark_to_serve(bc_hospital *h, int pool)
{
    if (!h->states[pool].to_serve)
        h->serving[h->serving_count++] = pool;
    h->states[pool].to_serve = true;
}

static void leave_bed(bc_hospital *h, patient *who, bc_event event)
{
    h->places[who->lies].counts[(size_t)event * h->stride + h->day]++;
    pool_at(h, who->lies)->free++;
    if (anybody_waits(h))
        mark_to_serve(h, h->places[who->lies].pool);
    who->lies = BC_HOME;
}

static void take_bed(bc_hospital *h, patient *who, int place)
{
    if (who->lies == BC_HOME)
        h->unbedded--;
    else
        leave_bed(h, who,
                  h->places[who->lies].class == h->places[place].class ? BC_EVENT_MOVED
                                                                       : BC_EVENT_CROSSED);
    h->places[place].counts[BC_EVENT_ENTERED * h->stride + h->day]++;
    pool_at(h, place)->free--;
    who->lies = (int16_t)place;
}

static bc_time end_of_stay(const bc_hospital *h, const patient *who)
{
    const bc_arc *arc = &who->arc;
    if (who->rest)
        return BC_MIN(h->now + who->rest, h->graph->horizon_days * BC_DAY);
    return bc_timeline_after(h->clocks[bc_arc_place(arc)], h->now, arc->length);
}

static void begin_stay(bc_hospital *h, int id, int place)
{
    patient *who = &h->patients[id];
    take_bed(h, who, place);
    who->outlying = place != who->belongs;
    if (who->outlying)
        h->outliers[h->places[who->belongs].unit]++;
    bc_time then = end_of_stay(h, who), closing = bc_graph_closing(h->graph, place, h->now, then);
    who->rest = then - closing;
    who->phase = who->rest ? TO_BE_MOVED : STAYING;
    bc_agenda_add(&h->agenda, id, closing);
}

static int place_beside(const bc_hospital *h, int place, int unit)
{
    return place - h->places[place].unit + unit;
}

/* The first that has room of those that a place overflows to; or BC_HOME. */
static int overflow_of(const bc_hospital *h, int place)
{
    if (!h->graph->beds->unit_count)
        return BC_HOME;
    const bc_unit_beds *own = &h->graph->beds->units[h->places[place].unit];
    for (int i = 0; i < own->overflow_count; i++) {
        int other = place_beside(h, place, own->overflow[i]);
        bool closes = h->graph->closures && h->graph->closures[own->overflow[i]];
        if (pool_at(h, other)->free > 0 && !(closes && pool_at(h, other)->free > BC_MAX_BEDS))
            return other;
    }
    return BC_HOME;
}

/* Somebody with no bed waits for the ICU in one of this pool. */
static void board(bc_hospital *h, int id, int pool)
{
    patient *who = &h->patients[id];
    take_bed(h, who, place_beside(h, who->belongs, h->pools->items[pool].first_unit));
    join_queue(h, id);
}

static bool serve_first(bc_hospital *h, queue *line)
{
    if (!line->length)
        return false;
    int id = leave_queue(h, line, NOBODY);
    begin_stay(h, id, h->patients[id].belongs);
    return true;
}

static bool serve_as_outlier(bc_hospital *h, queue *line)
{
    int place = line->length ? overflow_of(h, h->patients[line->head].belongs) : BC_HOME;
    if (place != BC_HOME)
        begin_stay(h, leave_queue(h, line, NOBODY), place);
    return place != BC_HOME;
}

/* Gives one of a pool's free beds to somebody who waits, if there is anybody. */
__attribute__((noinline)) static bool serve_one(bc_hospital *h, int index)
{
    const bc_bed_pool *pool = &h->pools->items[index];
    if (serve_first(h, &h->states[index].in_bed))
        return true;
    for (int icu = 0; pool->boards && h->waiting[BC_ICU] && icu < h->pools->icu_count; icu++)
        if (h->states[icu].outside.length) {
            board(h, leave_queue(h, &h->states[icu].outside, NOBODY), index);
            return true;
        }
    if (serve_first(h, &h->states[index].outside))
        return true;
    for (int i = 0; i < pool->sender_count; i++)
        if (serve_as_outlier(h, &h->states[pool->senders[i]].in_bed) ||
            serve_as_outlier(h, &h->states[pool->senders[i]].outside))
            return true;
    return false;
}

static void serve_queues(bc_hospital *h)
{
    while (h->serving_count) {
        int pool = h->serving[--h->serving_count];
        h->states[pool].to_serve = false;
        while (h->states[pool].free > 0 && serve_one(h, pool))
            continue;
    }
}

/* If somebody who waits for this patient's bed holds one that this patient needs. */
static bool swap(bc_hospital *h, int id)
{
    const patient *who = &h->patients[id];
    queue *line = &pool_at(h, who->lies)->in_bed;
    for (int i = 0, ahead = NOBODY, other = line->head; i < line->length;
         i++, ahead = other, other = h->patients[other].behind)
        if (pool_at(h, h->patients[other].lies) == pool_at(h, who->belongs)) {
            leave_queue(h, line, ahead);
            begin_stay(h, other, h->patients[other].belongs);
            begin_stay(h, id, who->belongs);
            return true;
        }
    return false;
}

static int ward_with_room(const bc_hospital *h)
{
    for (int pool = h->pools->icu_count; pool < h->pools->count; pool++)
        if (h->pools->items[pool].boards && h->states[pool].free > 0)
            return pool;
    return NOBODY;
}

__attribute__((noinline)) static void find_full(bc_hospital *h, int id)
{
    patient *who = &h->patients[id];
    const bool *diverts = h->graph->beds->diverts;
    bc_class class = h->places[who->belongs].class;
    bool outside = who->lies == BC_HOME;
    if (!outside && swap(h, id))
        return;
    /* They may be lying in the very bed that would take them. */
    if (!outside)
        pool_at(h, who->lies)->free++;
    int other = overflow_of(h, who->belongs);
    if (!outside)
        pool_at(h, who->lies)->free--;
    int ward = outside && class == BC_ICU ? ward_with_room(h) : NOBODY;
    if (other != BC_HOME) {
        begin_stay(h, id, other);
    } else if (diverts[class] || (outside && diverts[BC_WARD] && ward == NOBODY)) {
        if (!outside)
            leave_bed(h, who, BC_EVENT_DIVERTED);
        h->diverted[class]++;
    } else if (ward != NOBODY) {
        board(h, id, ward);
    } else {
        join_queue(h, id);
    }
}

static void ask_for_bed(bc_hospital *h, int id, int place)
{
    patient *who = &h->patients[id];
    if (h->graph->closures) {
        bc_time then = end_of_stay(h, who);
        if (then > h->now && bc_graph_closing(h->graph, place, h->now, then) == h->now)
            place = bc_graph_substitute(h->graph, place, bc_luck_aside(who->luck));
    }
    who->belongs = (int16_t)place;
    pool_state *wanted = pool_at(h, place);
    if (wanted->free > 0 || (who->lies != BC_HOME && pool_at(h, who->lies) == wanted))
        begin_stay(h, id, place);
    else
        find_full(h, id);
}

/* The patient arrives, comes to the end of a stay, or has to leave a unit that closes. */
static void take_next_step(bc_hospital *h, int id)
{
    patient *who = &h->patients[id];
    const bc_arc *arc = &who->arc;
    if (who->outlying)
        h->outliers[h->places[who->belongs].unit]--;
    who->outlying = false;
    if (who->phase == TO_BE_MOVED) {
        ask_for_bed(h, id, bc_graph_substitute(h->graph, who->lies, bc_luck_aside(who->luck)));
        return;
    }
    if (who->phase == STAYING) {
        bc_event ending = (bc_event)(arc->ending % BC_EVENTS);
        if (ending >= BC_EVENT_DISCHARGED && who->lies != BC_HOME)
            leave_bed(h, who, ending);
        if (!arc->next_count)
            return;
        who->luck = bc_luck_next(who->luck);
        who->arc =
            h->graph->arcs[bc_arcs_pick((bc_arcs){arc->next_first, arc->next_count}, who->luck)];
    }
    if (bc_arc_place(arc) == BC_HOME) {
        bc_agenda_add(&h->agenda, id, end_of_stay(h, who));
        return;
    }
    h->unbedded += who->lies == BC_HOME;
    ask_for_bed(h, id, bc_arc_place(arc));
}

static void make_room(bc_hospital *h, int patients, int places)
{
    if (patients > h->patient_room) {
        h->patient_room = patients + patients / 4;
        h->patients = bc_resize(h->patients, (size_t)h->patient_room, sizeof *h->patients);
    }
    if (places > h->place_room) {
        free_places(h);
        h->place_room = places;
        h->states = bc_alloc((size_t)places, sizeof *h->states);
        h->serving = bc_alloc((size_t)places, sizeof *h->serving);
        h->outliers = bc_alloc((size_t)places, sizeof *h->outliers);
        h->places = bc_alloc((size_t)places, sizeof *h->places);
    }
}

/* Those who are there at the start keep their beds, however many there are. */
static void open_doors(bc_hospital *h, const bc_walker *walker)
{
    const bc_graph *graph = h->graph;
    int current = walker->current.count, all = current + walker->arriving.count;
    make_room(h, all, graph->place_count);
    for (int place = 1; place < graph->place_count; place++) {
        int unit = bc_graph_unit(graph, place);
        h->places[place] =
            (place_facts){unit, h->pools->of_unit[unit], bc_graph_class(graph, unit),
                          &h->states[h->pools->of_unit[unit]], bc_ledger_days(h->ledger, place, 0)};
    }
    memset(h->outliers, 0, (size_t)graph->unit_count * sizeof *h->outliers);
    for (int pool = 0; pool < h->pools->count; pool++)
        h->states[pool] = (pool_state){.free = h->pools->items[pool].staffed[0]};
    h->day = 0;
    h->stride = (size_t)h->ledger->stride;
    h->now = h->waiting[BC_WARD] = h->waiting[BC_ICU] = 0;
    bc_agenda_open(&h->agenda, graph->horizon_days);
    for (int id = 0; id < all; id++) { /* a loop of its own, to fetch many arcs at once */
        const bc_patient *from =
            id < current ? &walker->current.items[id] : &walker->arriving.items[id - current];
        h->patients[id] = (patient){from->luck, .arc = graph->arcs[from->arc]};
    }
    for (int id = current; id < all; id++)
        bc_agenda_add(&h->agenda, id, walker->arriving.items[id - current].time);
    for (int id = 0; id < current; id++) {
        patient *who = &h->patients[id];
        who->belongs = (int16_t)bc_arc_place(&who->arc);
        begin_stay(h, id, who->belongs);
    }
}

static void begin_day(bc_hospital *h, int day)
{
    h->now = (day - 1) * BC_DAY;
    h->day = (size_t)day;
    bc_agenda_turn_page(&h->agenda);
    h->unbedded = h->diverted[BC_WARD] = h->diverted[BC_ICU] = 0;
    for (int pool = h->pools->count - 1; pool >= 0; pool--) {
        const int *staffed = h->pools->items[pool].staffed;
        h->states[pool].free += staffed[day] - staffed[day - 1];
        if (staffed[day] > staffed[day - 1])
            mark_to_serve(h, pool);
    }
    serve_queues(h);
}

static void end_day(const bc_hospital *h, const bc_row_layout *layout, int *row)
{
    int *today = row + h->day;
    today[layout->beds[BC_TOTAL].admissions] += h->unbedded;
    for (int c = 0; c < BC_CLASSES; c++) {
        today[layout->measures[BC_MEASURE_WAITING_WARD + c]] += h->waiting[c];
        today[layout->measures[BC_MEASURE_DIVERTED_WARD + c]] += h->diverted[c];
    }
    for (int unit = 0; unit < layout->unit_count; unit++) {
        today[layout->beds[BC_FIRST_UNIT + unit].outliers] += h->outliers[unit];
        today[layout->beds[BC_TOTAL].outliers] += h->outliers[unit];
    }
}

__attribute__((flatten)) void bc_hospital_play(bc_hospital *hospital, const bc_walker *walker,
                                               const bc_bed_pools *pools, const bc_ledger *ledger,
                                               const bc_row_layout *layout, int *row)
{
    hospital->graph = ledger->graph;
    hospital->clocks = walker->clocks;
    hospital->pools = pools;
    hospital->ledger = ledger;
    open_doors(hospital, walker);
    for (int day = 1; day <= layout->horizon_days; day++) {
        begin_day(hospital, day);
        for (int id = 0; bc_agenda_take(&hospital->agenda, &id, &hospital->now);) {
            take_next_step(hospital, id);
            serve_queues(hospital);
        }
        end_day(hospital, layout, row);
    }
}
