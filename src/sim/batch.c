#include "sim/batch.h"

static void book_itinerary(const bc_batch *batch, int i)
{
    bc_calendar *calendar = batch->calendar;
    bc_time now = batch->times[i];
    if (batch->arrive)
        bc_calendar_begin_arrival(calendar, now);
    else
        bc_calendar_begin_current(calendar, batch->before_icu[i] ? BC_PLACE_WARD : BC_PLACE_ICU);
    now = bc_calendar_stay(calendar, BC_PLACE_WARD, now, batch->before_icu[i]);
    now = bc_calendar_stay(calendar, BC_PLACE_ICU, now, batch->in_icu[i]);
    now = bc_calendar_stay(calendar, BC_PLACE_WARD, now, batch->after_icu[i]);
    bc_calendar_end(calendar, now, batch->die[i]);
}

/* The same as book_itinerary for each, on a calendar that keeps no itineraries. */
static void count_events(bc_batch *batch)
{
    bc_calendar *calendar = batch->calendar;
    const bc_timeline *ward = &calendar->timelines[BC_WARD], *icu = &calendar->timelines[BC_ICU];
    bc_time to_icu[BC_BATCH_SIZE], from_icu[BC_BATCH_SIZE], out[BC_BATCH_SIZE];
    int count = batch->count, in_ward = 0;
    bc_timeline_after_each(ward, batch->times, batch->before_icu, count, to_icu);
    bc_timeline_after_each(icu, to_icu, batch->in_icu, count, from_icu);
    bc_timeline_after_each(ward, from_icu, batch->after_icu, count, out);
    for (int i = 0; i < count; i++) {
        calendar->icu_change[bc_time_day(to_icu[i])]++;
        calendar->icu_change[bc_time_day(from_icu[i])]--;
        calendar->exits[batch->die[i]][bc_time_day(out[i])]++;
    }

    if (batch->arrive) {
        for (int i = 0; i < count; i++)
            calendar->admissions[bc_time_day(batch->times[i])]++;
        return;
    }
    for (int i = 0; i < count; i++)
        in_ward += batch->before_icu[i] > 0;
    calendar->census[BC_WARD] += in_ward;
    calendar->census[BC_ICU] += count - in_ward;
}

void bc_batch_book(bc_batch *batch)
{
    if (batch->calendar->keeps_itineraries)
        for (int i = 0; i < batch->count; i++)
            book_itinerary(batch, i);
    else if (batch->count > 0)
        count_events(batch);
    batch->count = 0;
}
