/* A daily count as the calendar sees it. */
#pragma once

#include "hospital/holidays.h"

/* The first so many days are read as one: what is known of each rests on all of them. */
enum { BC_OPENING_DAYS = 21 };

typedef struct {
    const double *values; /* NAN where not known */
    int days;
    bc_day first_day;
    const bc_holidays *holidays;
    /* A census carries each day's effect over to the next days, and its effects multiply the count
     * plus CENSUS_OFFSET, which steadies a small one. A flow's multiply the count itself. */
    bool is_census;
    int days_ahead; /* how far beyond the last day effects will be asked for */
} bc_dated_counts;
