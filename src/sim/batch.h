/* Patients whose way leads through the ICU, booked many at a time. Each stage's end depends on the
 * last one's, so the processor gets on faster with one stage of many patients than with one whole
 * patient after another. */
#pragma once

#include "sim/calendar.h"

enum { BC_BATCH_SIZE = 128 };

typedef struct {
    bc_calendar *calendar;
    bool arrive; /* false: they are in their first bed from the start */
    int count;
    bc_time times[BC_BATCH_SIZE];
    /* The stays in the ward have no length where there is none. */
    bc_length before_icu[BC_BATCH_SIZE], in_icu[BC_BATCH_SIZE], after_icu[BC_BATCH_SIZE];
    bool die[BC_BATCH_SIZE];
} bc_batch;

/* Books the patients on the calendar, and empties the batch. */
void bc_batch_book(bc_batch *batch);

static inline void bc_batch_add(bc_batch *batch, bc_time start, bc_length before_icu,
                                bc_length in_icu, bc_length after_icu, bool dies)
{
    int i = batch->count++;
    batch->times[i] = start;
    batch->before_icu[i] = before_icu;
    batch->in_icu[i] = in_icu;
    batch->after_icu[i] = after_icu;
    batch->die[i] = dies;
    if (i + 1 == BC_BATCH_SIZE)
        bc_batch_book(batch);
}
