/* How a unit's exits vary from one day to the next. They are read from its census and entries. */
#pragma once

#include "fit/arrivals/trend.h"

typedef struct {
    int days;
    const double *census;
    const double *entries; /* those who came in each day and were there that night */
    bool entries_counted;  /* false if they are only expected */
} bc_exits;

/* The paces have a mean of 1, are indexed by the day modulo 7, and are all 1 unless the pattern
 * stands out from the noise. */
void bc_exits_weekday_paces(const bc_exits *exits, double paces[BC_WEEK]);

/* The standard deviation of a day's exits beyond chance and the weekday, as a share of them. */
double bc_exits_scatter(const bc_exits *exits, const double paces[BC_WEEK]);
