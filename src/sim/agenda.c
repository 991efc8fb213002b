#include "sim/agenda.h"

#include <stdlib.h>
#include <string.h>

enum { DAY_BUCKETS = 128, BUCKET_LENGTH = BC_DAY / DAY_BUCKETS, NOBODY = -1 };

void bc_agenda_open(bc_agenda *agenda, int horizon_days, int patients)
{
    size_t buckets = (size_t)horizon_days * DAY_BUCKETS;
    if (!agenda->first)
        agenda->first = bc_alloc(buckets, sizeof *agenda->first);
    if (patients > agenda->patient_room) {
        agenda->patient_room = patients;
        agenda->events = bc_resize(agenda->events, (size_t)patients, sizeof *agenda->events);
        agenda->heap = bc_resize(agenda->heap, (size_t)patients, sizeof *agenda->heap);
    }
    memset(agenda->first, NOBODY, buckets * sizeof *agenda->first);
    agenda->end = horizon_days * BC_DAY;
    agenda->bucket = -1;
    agenda->heap_size = 0;
}

void bc_agenda_free(bc_agenda *agenda)
{
    free(agenda->first);
    free(agenda->events);
    free(agenda->heap);
}

static void heap_push(bc_agenda *agenda, int patient, bc_time time)
{
    uint64_t *heap = agenda->heap, key = (uint64_t)time << 32 | (uint32_t)patient;
    int at = agenda->heap_size++;
    for (; at > 0 && heap[(at - 1) / 2] > key; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = key;
}

static uint64_t heap_pop(bc_agenda *agenda)
{
    int size = --agenda->heap_size, at = 0;
    uint64_t *heap = agenda->heap, top = heap[0], last = heap[size];
    for (int child = 1; child < size; at = child, child = 2 * child + 1) {
        child += heap[child + 1] < heap[child];
        if (last <= heap[child])
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return top;
}

void bc_agenda_add(bc_agenda *agenda, int patient, bc_time time)
{
    int bucket = time / BUCKET_LENGTH;
    if (bucket <= agenda->bucket) {
        heap_push(agenda, patient, time);
    } else if (time < agenda->end) {
        agenda->events[patient].time = time;
        agenda->events[patient].next = agenda->first[bucket];
        agenda->first[bucket] = patient;
    }
}

bool bc_agenda_take(bc_agenda *agenda, int day, int *patient, bc_time *time)
{
    while (agenda->heap_size == 0) {
        if (agenda->bucket + 1 == (day + 1) * DAY_BUCKETS)
            return false;
        for (int i = agenda->first[++agenda->bucket]; i != NOBODY; i = agenda->events[i].next)
            heap_push(agenda, i, agenda->events[i].time);
    }
    uint64_t key = heap_pop(agenda);
    *patient = (int)(uint32_t)key;
    *time = (bc_time)(key >> 32);
    return true;
}
