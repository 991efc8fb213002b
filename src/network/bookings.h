/* What a booking list says of the coming days, judged by how past lists turned out. */
#pragma once

#include "hospital/findings.h"
#include "hospital/planned.h"
#include "hospital/snapshot.h"

/* One of a site's bookings, and the row that it belongs to: a unit, or BC_ANY_UNIT. */
typedef struct {
    const bc_booking *booking;
    int row;
} bc_listed;

enum { BC_BOOKING_DAYS = 182 }; /* of past lists that are read */

typedef struct {
    const bc_snapshot *site;
    const char *name; /* of the part, for what is told of it */
    const bc_listed *items;
    int count;
    int rows, horizon_days;
    /* Admissions as they were on the last BC_BOOKING_DAYS, NAN where not known; and as they would
     * be expected without a list. Each row's days are together. */
    const double *past, *expected;
} bc_list_input;

/* The caller frees its arrays. */
bc_planned bc_bookings_fit(const bc_list_input *input, bc_findings *findings);

/* Warns of a list that is stale, and returns whether it is of any use. */
bool bc_bookings_are_usable(const bc_snapshot *site, bc_strings *warnings);
