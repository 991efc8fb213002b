/* Which of the past admissions stand for the coming ones. Both answers take whole days. */
#pragma once

#include "multistate/episodes.h"

/* Long enough for most of its stays to have ended. */
enum { BC_RECENT_DAYS = 28 };

/* The mean day of admission over those days. */
bc_day bc_recent_mean_day(const bc_episodes *all);

/* The first day of the last `days`, or of more if those hold few patients. With 0, the longest
 * stretch over which the case mix has not changed. */
bc_day bc_recent_since(const bc_episodes *all, int days);
