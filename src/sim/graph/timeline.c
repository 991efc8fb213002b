#include "sim/graph/timeline.h"

#include <stdlib.h>

enum { BLOCK = 96 }; /* ticks that are filled at once, overshooting into the next day */

static void fill(bc_timeline *timeline, int from_tick, int to_tick, int day)
{
    uint16_t *block = timeline->day_of_tick + from_tick;
    for (; block < timeline->day_of_tick + to_tick; block += BLOCK)
#pragma omp simd
        for (int i = 0; i < BLOCK; i++)
            block[i] = (uint16_t)day;
}

void bc_timeline_init(bc_timeline *timeline, int horizon_days)
{
    int ticks = 2 * (bc_length_outlasting(horizon_days) >> BC_TICK_BITS);
    *timeline = (bc_timeline){horizon_days,
                              .day_of_tick = bc_alloc((size_t)ticks + BLOCK, sizeof(uint16_t))};
    fill(timeline, 0, ticks, horizon_days);
}

static void set_pace(bc_timeline *timeline, const double *pace)
{
    int tick = 0, horizon = timeline->horizon_days;
    double sum = 0;
    timeline->steady = true;
    for (int day = 0; day < horizon; day++) {
        /* Rounding the sum, not each day, keeps errors from adding up. */
        sum += BC_MIN(BC_MAX(pace[day], 2.0 / BC_DAY_TICKS), BC_MAX_PACE);
        int next = (int)(sum * BC_DAY_TICKS + 0.5); // NOLINT(bugprone-incorrect-roundings): > 0
        uint32_t ticks = (uint32_t)(next - tick);
        timeline->days[day] = (uint32_t)tick << BC_TICK_BITS | ticks;
        timeline->slowness[day] = BC_DAY_TICKS * BC_DAY / ticks;
        timeline->steady &= ticks == BC_DAY_TICKS;
        fill(timeline, tick, next, day);
        tick = next;
    }
    fill(timeline, tick, BC_MAX(timeline->end >> BC_TICK_BITS, tick + BLOCK), horizon);
    timeline->end = tick << BC_TICK_BITS;
    timeline->days[horizon] = (uint32_t)timeline->end;
}
BC_VECTORISED(set_pace, (bc_timeline * timeline, const double *pace), (timeline, pace));

void bc_timeline_set_pace(bc_timeline *timeline, const double *pace, bc_vectors vectors)
{
    set_pace_with[vectors](timeline, pace);
}

void bc_timeline_free(bc_timeline *timeline)
{
    free(timeline->day_of_tick);
}
