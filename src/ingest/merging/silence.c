#include "ingest/merging/silence.h"

enum { WEEK_MINUTES = 7 * BC_DAY_MINUTES };
/* So many events were due, and no more than one in so many came. */
enum { TELLING_EVENTS = 12, SHORTFALL = 8 };

/* Of an admission or a discharge; INT32_MIN if there are no rows. */
static int64_t last_moment(const bc_match_side *side)
{
    int64_t last = INT32_MIN;
    for (const bc_record *row = side->rows; side->count && row < side->rows + side->count; row++)
        last = BC_MAX(last, row->end == BC_NO_MINUTE ? row->start : row->end);
    return last;
}

static bool within(bc_minute moment, int64_t after, int64_t minutes)
{
    return moment != BC_NO_MINUTE && moment > after && moment <= after + minutes;
}

/* The fewer of a week and of two weeks before, for at most a week. None if nobody is in a bed, as
 * a silence then leaves no one there. */
static int events_due(const bc_match_side *side, int64_t after, int64_t minutes)
{
    int events[2] = {0}, open = 0;
    minutes = BC_MIN(minutes, WEEK_MINUTES);
    for (int i = 0; i < side->count; i++) {
        for (int week = 0; week < 2; week++) {
            int64_t then = after - (week + 1) * WEEK_MINUTES;
            events[week] += within(side->rows[i].start, then, minutes) +
                            within(side->rows[i].end, then, minutes);
        }
        open += side->rows[i].end == BC_NO_MINUTE && bc_record_is_bed(&side->rows[i]);
    }
    return open ? BC_MIN(events[0], events[1]) : 0;
}

bc_day bc_silence_begins(const bc_match_side *stored, const bc_match_side *fresh, bc_day as_of)
{
    int64_t last = last_moment(fresh->count ? fresh : stored);
    int64_t minutes = ((int64_t)as_of + 1) * BC_DAY_MINUTES - 1 - last;
    if (last == INT32_MIN || minutes < BC_DAY_MINUTES ||
        BC_MAX(events_due(stored, last, minutes), events_due(fresh, last, minutes)) <
            TELLING_EVENTS)
        return as_of;
    return bc_minute_day((bc_minute)last);
}

/* A later export also tells of those who came in the gap and have left since, so they do not count.
 */
static int events_told(const bc_match_side *fresh, int64_t after, int64_t minutes)
{
    int events = 0;
    for (int i = 0; i < fresh->count; i++) {
        const bc_record *row = &fresh->rows[i];
        bool stays = row->end == BC_NO_MINUTE;
        events += within(stays ? row->start : row->end, after, minutes);
    }
    return events;
}

bc_day bc_silence_between(const bc_match_side *stored, const bc_match_side *fresh)
{
    int64_t last = last_moment(stored), most = BC_MIN(last_moment(fresh) - last - 1, WEEK_MINUTES);
    for (int64_t minutes = BC_DAY_MINUTES; minutes <= most; minutes += BC_DAY_MINUTES) {
        int due = events_due(stored, last, minutes);
        if (due >= TELLING_EVENTS && SHORTFALL * events_told(fresh, last, minutes) <= due)
            return bc_minute_day((bc_minute)last);
    }
    return BC_NO_DAY;
}
