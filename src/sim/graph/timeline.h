/* Time for one class of one part during one replication. Stays pass at its pace: one of x days ends
 * when the pace, summed over time, comes to x. We call that sum progress. */
#pragma once

#include "hospital/outlook.h"
#include "sim/graph/vectors.h"

/* All three count in 65,536ths of a day. */
typedef int32_t bc_time;     /* calendar time since the end of the as-of day */
typedef int32_t bc_pace_sum; /* the pace summed up to a moment */
typedef int32_t bc_length;   /* of a stay */

enum {
    BC_DAY_BITS = 16,
    BC_DAY = 1 << BC_DAY_BITS,
    /* A day's progress is a whole number of ticks, so that a table can give the day of a tick. */
    BC_TICK_BITS = 10,
    BC_DAY_TICKS = BC_DAY >> BC_TICK_BITS,
    BC_MAX_PACE = 8,
    BC_MAX_STAY_DAYS = BC_MAX_PACE * BC_MAX_HORIZON + 1, /* outlasts any forecast */
};

/* Days count from 0, the day after the as-of day. Day `horizon_days` stands for all later ones. */
typedef struct {
    int horizon_days;
    bool steady; /* the pace is 1 throughout, which allows short cuts to the same answers */
    bc_pace_sum end;
    uint16_t *day_of_tick; /* reaches bc_length_outlasting beyond the end */
    struct {
        bc_pace_sum start;
        uint32_t ticks;
        uint32_t slowness; /* 1 / pace, in 65,536ths */
    } days[BC_MAX_HORIZON + 1];
} bc_timeline;

void bc_timeline_init(bc_timeline *timeline, int horizon_days);
void bc_timeline_set_pace(bc_timeline *timeline, const double *pace, bc_vectors vectors);
void bc_timeline_free(bc_timeline *timeline);

static inline int bc_time_day(bc_time moment)
{
    return moment >> BC_DAY_BITS;
}

/* At least 1, because a length of 0 stands for no stay at all. */
static inline bc_length bc_length_of(double days)
{
    return (bc_length)(BC_MAX(BC_MIN(days, BC_MAX_STAY_DAYS) * BC_DAY, 1.0));
}

/* A stay of this length ends beyond the horizon, whatever the pace. */
static inline bc_length bc_length_outlasting(int horizon_days)
{
    return (BC_MAX_PACE * horizon_days + 1) * BC_DAY;
}

/* The progress that a day of `ticks` has made by a time of day. */
static inline bc_pace_sum bc_progress_within(uint32_t ticks, uint32_t time_of_day)
{
    return (bc_pace_sum)(time_of_day * ticks / BC_DAY_TICKS);
}

static inline int bc_timeline_day(const bc_timeline *timeline, bc_pace_sum progress)
{
    return timeline->day_of_tick[BC_MIN(progress, timeline->end) >> BC_TICK_BITS];
}

static inline bc_pace_sum bc_timeline_progress(const bc_timeline *timeline, bc_time now)
{
    int today = bc_time_day(now);
    return timeline->days[today].start +
           bc_progress_within(timeline->days[today].ticks, now & (BC_DAY - 1));
}

/* When a stay that began `now` ends, given the progress that it lasts to. */
static inline bc_time bc_timeline_time(const bc_timeline *timeline, bc_pace_sum progress,
                                       bc_time now)
{
    int day = bc_timeline_day(timeline, progress);
    uint32_t into_day = (uint32_t)(progress - timeline->days[day].start);
    bc_time then = day * BC_DAY + (bc_time)(into_day * timeline->days[day].slowness >> BC_DAY_BITS);
    return BC_MAX(then, now); /* rounding must not turn time back */
}

/* When a stay that begins `now` ends. */
static inline bc_time bc_timeline_after(const bc_timeline *timeline, bc_time now, bc_length length)
{
    return bc_timeline_time(timeline, bc_timeline_progress(timeline, now) + length, now);
}
