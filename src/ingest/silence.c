#include "ingest/silence.h"

/* Even at a weekend's pace, a third of this, chance would leave few such days empty. */
enum { RECENT_DAYS = 14, TELLING_EVENTS = 18 };

bc_day bc_record_last_event(const bc_record *row)
{
    const bc_minute times[] = {row->icu_start, row->icu_end, row->end};
    bc_minute last = row->start;
    for (size_t i = 0; i < BC_COUNT(times); i++)
        last = times[i] == BC_NO_MINUTE ? last : BC_MAX(last, times[i]);
    return bc_minute_day(last);
}

bool bc_silence_is_telling(const bc_record *rows, int count, bc_day last, int days)
{
    int64_t events = 0, open = 0;
    for (int i = 0; days > 0 && i < count; i++) {
        bc_day start = bc_minute_day(rows[i].start), end = bc_minute_day(rows[i].end);
        events += (start > last - RECENT_DAYS && start <= last) +
                  (end > last - RECENT_DAYS && end <= last);
        open += end == BC_NO_DAY;
    }
    /* A handful of events says little of the pace, however long the silence. */
    return open > 0 && events >= TELLING_EVENTS &&
           events * days >= (int64_t)TELLING_EVENTS * RECENT_DAYS;
}
