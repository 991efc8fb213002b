/* The wall clock, which tests can set. */
#pragma once

#include "base/date.h"

#include <time.h>

/* Now. If $BEDCAST_CLOCK names a file, the seconds since 1970 written in that file. */
time_t bc_clock_now(void);

/* The local date of a moment. */
bc_day bc_clock_day(time_t moment);
