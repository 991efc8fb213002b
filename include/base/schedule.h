/* A time of day on the local clock, which comes once for each date whatever daylight saving does.
 */
#pragma once

#include "base/date.h"

#include <time.h>

/* H:MM or HH:MM, as minutes after midnight. */
bool bc_schedule_parse(const char *text, int *minute);

/* The latest local date on which the clock has reached that minute. A skipped minute is reached
 * when the clock jumps over it. While an hour repeats the answer can step back by a day, so
 * compare it with the last date served by "later", not by "different". */
bc_day bc_schedule_due_day(time_t now, int minute);
