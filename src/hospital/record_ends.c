/* When each patient row gives up its bed. An open row with a later one of the same patient may be a
 * stay that goes on around that one, or a row whose end was never filled in. */
#include "hospital/records.h"

#include <stdlib.h>

/* So many open rows that outlive a later one by weeks show that ends are left out by habit. */
enum { A_HABIT = 5 };

/* For each open row, the day on which the patient went to the way out or to a bed that casts doubt
 * on it. A visit to the ICU casts none on a ward row, nor does one of less than a night. */
static void find_successors(const bc_record *rows, int count, bc_day *ends, bc_day *doubted)
{
    bc_day way_out = BC_NO_DAY, bed[BC_CLASSES] = {BC_NO_DAY, BC_NO_DAY};
    for (int i = count - 1, later = i; i >= 0; i--) {
        const bc_record *row = &rows[i];
        if (i == count - 1 || !bc_record_same_patient(row, row + 1)) {
            way_out = bed[BC_WARD] = bed[BC_ICU] = BC_NO_DAY;
            later = i;
        }
        for (; rows[later].start > row->start; later--) {
            bc_day start = bc_minute_day(rows[later].start);
            if (rows[later].unit == BC_WAY_OUT)
                way_out = start;
            else if (bc_record_is_bed(&rows[later]) && bc_minute_day(rows[later].end) > start)
                bed[rows[later].unit] = start;
        }
        bool open = row->end == BC_NO_MINUTE;
        ends[i] = open ? way_out : bc_minute_day(row->end);
        doubted[i] = row->unit == BC_WARD ? bed[BC_WARD] : BC_MIN(bed[BC_WARD], bed[BC_ICU]);
        if (!open || doubted[i] >= ends[i])
            doubted[i] = BC_NO_DAY;
    }
}

static bool omits_ends(const bc_record *rows, int count, const bc_day *doubted, bc_day as_of)
{
    int stale = 0, nesting = 0;
    for (int i = 0; i < count; i++) {
        const bc_record *row = &rows[i], *next = row + 1;
        stale += bc_record_is_bed(row) && doubted[i] <= as_of - BC_DOUBTED_DAYS;
        nesting += i + 1 < count && bc_record_same_patient(row, next) && row->end != BC_NO_MINUTE &&
                   bc_record_is_bed(next) && next->unit <= row->unit && next->start > row->start &&
                   bc_minute_day(next->end) < bc_minute_day(row->end);
    }
    return stale >= A_HABIT && stale > nesting;
}

bool bc_records_find_ends(const bc_record *rows, int count, bc_day as_of, bc_day *ends)
{
    bc_day *doubted = bc_alloc((size_t)count, sizeof *doubted);
    find_successors(rows, count, ends, doubted);
    bool by_habit = omits_ends(rows, count, doubted, as_of);
    for (int i = 0; i < count; i++)
        if (doubted[i] != BC_NO_DAY)
            ends[i] = BC_MIN(ends[i], doubted[i] + (by_habit ? 0 : BC_DOUBTED_DAYS));
    free(doubted);
    return by_habit;
}
