/* Patients' next events, in order of time. Events wait unsorted in the bucket of their few minutes,
 * and only the current bucket is kept as a heap. */
#pragma once

#include "sim/graph/timeline.h"

/* Zeroed, it is ready to be opened. It keeps its room from one replication to the next. */
typedef struct {
    bc_time end;
    int bucket; /* the current one */
    int *first; /* by bucket: a patient, or -1 */
    struct {
        bc_time time;
        int next;   /* in the same bucket */
    } * events;     /* by patient */
    uint64_t *heap; /* a time, and a patient in the low half */
    int heap_size, patient_room;
} bc_agenda;

/* Begins a replication. The horizon must be the same each time. */
void bc_agenda_open(bc_agenda *agenda, int horizon_days, int patients);
void bc_agenda_free(bc_agenda *agenda);

/* A patient has one event at a time, not in the past. One beyond the horizon is dropped. */
void bc_agenda_add(bc_agenda *agenda, int patient, bc_time time);
/* Takes the earliest event, unless none is left before the end of `day`. */
bool bc_agenda_take(bc_agenda *agenda, int day, int *patient, bc_time *time);
