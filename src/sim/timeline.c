#include "sim/timeline.h"

#include <stdlib.h>

enum { BLOCK = 32 }; /* ticks that are filled at once, overshooting into the next day */

void bc_timeline_init(bc_timeline *timeline, int horizon_days)
{
    size_t ticks = (size_t)horizon_days * BC_MAX_PACE * BC_DAY_TICKS + BLOCK;
    timeline->horizon_days = horizon_days;
    timeline->day_of_tick = bc_resize(NULL, ticks, sizeof *timeline->day_of_tick);
}

void bc_timeline_set_pace(bc_timeline *timeline, const double *pace)
{
    int tick = 0, horizon = timeline->horizon_days;
    double sum = 0;
    for (int day = 0; day < horizon; day++) {
        /* Rounding the sum, not each day, keeps errors from adding up. */
        sum += BC_MIN(BC_MAX(pace[day], 2.0 / BC_DAY_TICKS), BC_MAX_PACE);
        int next = (int)(sum * BC_DAY_TICKS + 0.5); // NOLINT(bugprone-incorrect-roundings): > 0
        uint32_t ticks = (uint32_t)(next - tick);
        timeline->days[day].start = tick << BC_TICK_BITS;
        timeline->days[day].ticks = ticks;
        timeline->days[day].slowness = BC_DAY_TICKS * BC_DAY / ticks;
        for (uint16_t *block = timeline->day_of_tick + tick; tick < next;
             tick += BLOCK, block += BLOCK)
            for (int i = 0; i < BLOCK; i++)
                block[i] = (uint16_t)day;
        tick = next;
    }
    timeline->day_of_tick[tick] = (uint16_t)horizon;
    timeline->end = timeline->days[horizon].start = tick << BC_TICK_BITS;
    timeline->days[horizon].ticks = timeline->days[horizon].slowness = 0;
}

void bc_timeline_free(bc_timeline *timeline)
{
    free(timeline->day_of_tick);
}
