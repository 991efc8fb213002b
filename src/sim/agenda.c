#include "sim/agenda.h"

#include <stdlib.h>

void bc_agenda_open(bc_agenda *agenda, int horizon_days)
{
    for (int day = 0; day <= horizon_days; day++)
        agenda->days[day].count = 0;
    agenda->heap.count = 0;
    agenda->today = -1;
}

void bc_agenda_free(bc_agenda *agenda)
{
    for (size_t day = 0; day < BC_COUNT(agenda->days); day++)
        free(agenda->days[day].items);
    free(agenda->heap.items);
    free(agenda->spare.items);
}

void bc_events_grow(bc_events *events)
{
    events->room += events->room / 2 + 64;
    events->items = bc_resize(events->items, (size_t)events->room, sizeof *events->items);
}

void bc_events_push_heap(bc_events *heap, uint64_t event)
{
    if (heap->count == heap->room)
        bc_events_grow(heap);
    int at = heap->count++;
    for (; at > 0 && heap->items[(at - 1) / 2] > event; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = event;
}

uint64_t bc_events_pop_heap(bc_events *heap)
{
    int size = --heap->count, at = 0;
    uint64_t *items = heap->items, top = items[0], last = items[size];
    for (int child = 1; child < size; at = child, child = 2 * child + 1) {
        child += items[child + 1] < items[child];
        if (last <= items[child])
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return top;
}

static void sort_by_insertion(bc_events *events)
{
    for (int i = 1; i < events->count; i++) {
        uint64_t event = events->items[i];
        int at = i;
        for (; at > 0 && events->items[at - 1] > event; at--)
            events->items[at] = events->items[at - 1];
        events->items[at] = event;
    }
}

/* By the two bytes of the time of day. */
static void sort_by_radix(bc_events *events, bc_events *spare)
{
    enum { DIGITS = 256 };
    while (spare->room < events->count)
        bc_events_grow(spare);
    unsigned low[DIGITS] = {0}, high[DIGITS] = {0};
    uint64_t *items = events->items, *between = spare->items;
    int count = events->count;
    for (int i = 0; i < count; i++) {
        low[(uint8_t)(items[i] >> 32)]++;
        high[(uint8_t)(items[i] >> 40)]++;
    }
    for (unsigned digit = 0, lows = 0, highs = 0; digit < DIGITS; digit++) {
        low[digit] = (lows += low[digit]) - low[digit];
        high[digit] = (highs += high[digit]) - high[digit];
    }
    for (int i = 0; i < count; i++)
        between[low[(uint8_t)(items[i] >> 32)]++] = items[i];
    for (int i = 0; i < count; i++)
        items[high[(uint8_t)(between[i] >> 40)]++] = between[i];
}

void bc_agenda_turn_page(bc_agenda *agenda)
{
    enum { FEW = 24 };
    bc_events *today = &agenda->days[++agenda->today];
    if (today->count <= FEW)
        sort_by_insertion(today);
    else
        sort_by_radix(today, &agenda->spare);
    agenda->next = agenda->end = today->items;
    if (today->count)
        agenda->end += today->count;
}
