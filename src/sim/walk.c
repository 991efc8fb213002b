#include "sim/walk.h"

#include <string.h>

void bc_roster_add(bc_roster *roster, const bc_patient *patients, int count)
{
    if (roster->count + count > roster->room) {
        roster->room = roster->count + count + roster->count / 2;
        roster->items = bc_resize(roster->items, (size_t)roster->room, sizeof *roster->items);
    }
    if (count)
        memcpy(roster->items + roster->count, patients, (size_t)count * sizeof *patients);
    roster->count += count;
}

/* Moves what has been counted of a stay, from the moment that its unit closes, to another. */
static void count_closure(const bc_ledger *ledger, const bc_patient *patient, bc_time then,
                          int first_day)
{
    const bc_arc *arc = &ledger->graph->arcs[patient->arc];
    int place = bc_arc_place(arc);
    bc_time closing = bc_graph_closing(ledger->graph, place, patient->time, then);
    if (closing == then)
        return;
    int other = bc_graph_substitute(ledger->graph, place, patient->random);
    bc_event ending = (bc_event)(arc->ending % BC_EVENTS);
    bc_ledger_days(ledger, place, ending)[bc_ledger_day(then)]--;
    bc_ledger_days(ledger, other, ending)[bc_ledger_day(then)]++;
    bc_ledger_days(ledger, other, BC_EVENT_ENTERED)[bc_ledger_day(closing)]++;
    if (closing == patient->time && first_day > 0)
        bc_ledger_days(ledger, place, BC_EVENT_ENTERED)[first_day]--;
    else
        bc_ledger_days(ledger, place, BC_EVENT_MOVED)[bc_ledger_day(closing)]++;
}

/* Returns how many have a further stay before the horizon, who are then the first of the batch.
 * There is no branch on what a patient does, as it would be guessed wrong too often. And there are
 * several short loops, so that the processor can wait for many patients' memory at once. */
static inline int take_steps(bc_walker *walker, int count, bool current, bool closures)
{
    const bc_graph *graph = walker->ledger.graph;
    const bc_timeline *const *clocks = walker->clocks;
    bc_patient *batch = walker->batch;
    bc_arc arcs[BC_WALK_BATCH];
    for (int i = 0; i < count; i++)
        arcs[i] = graph->arcs[batch[i].arc];

    bc_pace_sum ends[BC_WALK_BATCH];
    int last_days[BC_WALK_BATCH];
    for (int i = 0; i < count; i++) {
        const bc_timeline *clock = clocks[bc_arc_place(&arcs[i])];
        ends[i] = arcs[i].length + (current ? 0 : bc_timeline_progress(clock, batch[i].time));
        last_days[i] = bc_timeline_day(clock, ends[i]);
    }

    int *counts = walker->ledger.counts, going_on = 0, horizon = graph->horizon_days;
    size_t stride = (size_t)walker->ledger.stride;
    for (int i = 0; i < count; i++) {
        size_t place = (size_t)bc_arc_place(&arcs[i]);
        int first_day = current ? 0 : bc_ledger_day(batch[i].time);
        if (!current)
            counts[place * BC_EVENTS * stride + first_day]++;
        counts[arcs[i].ending * stride + last_days[i] + 1]++;
        if (closures)
            count_closure(&walker->ledger, &batch[i],
                          bc_timeline_time(clocks[place], ends[i], batch[i].time), first_day);
    }

    uint16_t who[BC_WALK_BATCH];
    for (int i = 0; i < count; i++) {
        who[going_on] = (uint16_t)i;
        going_on += (arcs[i].next_count != 0) & (last_days[i] < horizon);
    }
    for (int k = 0; k < going_on; k++) {
        int i = who[k];
        bc_random random = batch[i].random;
        uint32_t next = bc_patient_next_arc(&random, &arcs[i]);
        batch[k] = (bc_patient){
            next, bc_timeline_time(clocks[bc_arc_place(&arcs[i])], ends[i], batch[i].time), random};
    }
    return going_on;
}

__attribute__((flatten)) void bc_walker_follow(bc_walker *walker, int count, bool current)
{
    if (walker->keeps_rosters)
        bc_roster_add(current ? &walker->current : &walker->arriving, walker->batch, count);
    if (walker->ledger.graph->closures) {
        for (; count > 0; current = false)
            count = take_steps(walker, count, current, true);
        return;
    }
    if (current)
        count = take_steps(walker, count, true, false);
    while (count > 0)
        count = take_steps(walker, count, false, false);
}
