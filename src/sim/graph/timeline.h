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

/* One day in a word: the progress at its start, which is whole ticks, plus its number of ticks. */
typedef uint32_t bc_timeline_word;

static inline bc_pace_sum bc_day_start(bc_timeline_word day)
{
    return (bc_pace_sum)(day >> BC_TICK_BITS << BC_TICK_BITS);
}

static inline uint32_t bc_day_ticks(bc_timeline_word day)
{
    return day % (1 << BC_TICK_BITS);
}

/* At a moment of that day. */
static inline bc_pace_sum bc_day_progress(bc_timeline_word day, bc_time now)
{
    return (bc_pace_sum)((uint32_t)bc_day_start(day) +
                         (uint32_t)now % BC_DAY * bc_day_ticks(day) / BC_DAY_TICKS);
}

/* Days count from 0, the day after the as-of day. Day `horizon_days` stands for all later ones. */
typedef struct {
    int horizon_days;
    bool steady; /* the pace is 1 throughout, which allows short cuts to the same answers */
    bc_pace_sum end;
    uint16_t *day_of_tick; /* reaches bc_length_outlasting beyond the end */
    bc_timeline_word days[BC_MAX_HORIZON + 1];
    uint32_t slowness[BC_MAX_HORIZON + 1]; /* 1 / pace, in 65,536ths */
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

/* For progress that is at most bc_length_outlasting beyond the end. */
static inline int bc_timeline_day(const bc_timeline *timeline, bc_pace_sum progress)
{
    return timeline->day_of_tick[(uint32_t)progress >> BC_TICK_BITS];
}

/* When a stay that began `now` ends, given the progress that it lasts to and the day of that. */
static inline bc_time bc_timeline_time_on(const bc_timeline *timeline, int day,
                                          bc_pace_sum progress, bc_time now)
{
    uint32_t into_day = (uint32_t)(progress - bc_day_start(timeline->days[day]));
    bc_time then = day * BC_DAY + (bc_time)(into_day * timeline->slowness[day] >> BC_DAY_BITS);
    return BC_MAX(then, now); /* rounding must not turn time back */
}

/* When a stay that begins `now` ends. */
static inline bc_time bc_timeline_after(const bc_timeline *timeline, bc_time now, bc_length length)
{
    bc_pace_sum end = bc_day_progress(timeline->days[bc_time_day(now)], now) + length;
    return bc_timeline_time_on(timeline, bc_timeline_day(timeline, end), end, now);
}
