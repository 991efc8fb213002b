/* Holidays from an iCalendar file (RFC 5545). */
#pragma once

#include "base/zone.h"
#include "hospital/holidays.h"

#include <stdio.h>

/* Whether the file begins as one does. */
bool bc_icalendar_is(FILE *file);

/* Adds each day of each event, and counts the events. Times in UTC are read on the clock of `zone`.
 * An event that recurs without end does so until BC_ICALENDAR_YEARS after `today`. */
enum { BC_ICALENDAR_YEARS = 10 };
bool bc_icalendar_read(FILE *file, const bc_zone *zone, bc_day today, bc_holidays *holidays,
                       int *events, bc_error *error);
