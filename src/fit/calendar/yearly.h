/* What comes back every year: the season, and the days that stand out from it, on fixed dates or
 * around Easter. A day's effects rest only on counts that are months older than it. */
#pragma once

#include "fit/calendar/counts.h"

typedef struct {
    double season;  /* the log of the weeks around it over the year around it */
    double special; /* the log of the day over the weeks around it */
} bc_yearly;

typedef struct {
    double effect;  /* of one day's weekday and holidays */
    double at_rest; /* what it would come to if every day were the week's quietest */
} bc_weekly;

/* What is left of that effect in a dip of this log depth. A dip is planned work that stops, and the
 * week is planned work too. */
double bc_weekly_in_dip(bc_weekly weekly, double dip);

/* One for each day of the counts and each day ahead, for the caller to free. `weekly` is by day.
 * `borrowed` is the like for other sites, or NULL: a site's own years move it only as far as they
 * can. */
bc_yearly *bc_yearly_learn(const bc_dated_counts *counts, const bc_weekly *weekly,
                           const bc_yearly *borrowed);
