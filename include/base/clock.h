/* The wall clock, which tests can set. */
#pragma once

#include "base/date.h"

#include <time.h>

/* Now. If $BEDCAST_CLOCK names a file, the seconds since 1970 written in that file. */
time_t bc_clock_now(void);

typedef struct {
    char text[32];
} bc_time_text;

/* UTC, as 2020-04-11T02:00:05Z. Use as bc_clock_format(moment).text within one expression. */
bc_time_text bc_clock_format(time_t moment);

/* Seconds from some fixed point, for measuring waits. No setting of the clock affects it. */
double bc_clock_elapsed_seconds(void);

/* The local date of a moment. */
bc_day bc_clock_day(time_t moment);
