/* Patients' next events, in order of time. Those of later days wait unsorted, and are sorted when
 * their day begins. The few that arise for the day in hand go on a heap. */
#pragma once

#include "sim/graph/timeline.h"

/* Each is a time, and a patient in the low half. */
typedef struct {
    uint64_t *items;
    int count, room;
} bc_events;

/* Zeroed, it is ready to be opened. It keeps its room from one replication to the next. */
typedef struct {
    bc_events days[BC_MAX_HORIZON + 1]; /* that after the horizon is never taken */
    bc_events heap, spare;
    int today;                  /* -1 before the first */
    const uint64_t *next, *end; /* today's sorted ones */
} bc_agenda;

/* Begins a replication. */
void bc_agenda_open(bc_agenda *agenda, int horizon_days);
void bc_agenda_free(bc_agenda *agenda);
/* Goes on to the next day, once all of today's are taken. */
void bc_agenda_turn_page(bc_agenda *agenda);

void bc_events_grow(bc_events *events);
void bc_events_push_heap(bc_events *heap, uint64_t event);
uint64_t bc_events_pop_heap(bc_events *heap);

/* A patient has one event at a time, not in the past. */
static inline void bc_agenda_add(bc_agenda *agenda, int patient, bc_time time)
{
    uint64_t event = (uint64_t)time << 32 | (uint32_t)patient;
    if (bc_time_day(time) == agenda->today) {
        bc_events_push_heap(&agenda->heap, event);
        return;
    }
    bc_events *day = &agenda->days[bc_time_day(time)];
    if (day->count == day->room)
        bc_events_grow(day);
    day->items[day->count++] = event;
}

/* Takes today's earliest event, unless none is left. */
static inline bool bc_agenda_take(bc_agenda *agenda, int *patient, bc_time *time)
{
    bool sorted_left = agenda->next != agenda->end;
    if (!sorted_left && !agenda->heap.count)
        return false;
    bool from_heap = agenda->heap.count && (!sorted_left || agenda->heap.items[0] < *agenda->next);
    uint64_t event = from_heap ? bc_events_pop_heap(&agenda->heap) : *agenda->next++;
    *patient = (int)(uint32_t)event;
    *time = (bc_time)(event >> 32);
    return true;
}
