/* A census that reverts: its log is the calendar, plus a level that hardly moves, plus departures
 * that fade at three speeds. */
#pragma once

#include "fit/calendar/calendar.h"

enum { BC_LEVEL_PARTS = 4 };

/* What the census up to and including one day says. */
typedef struct {
    double parts[BC_LEVEL_PARTS]; /* the level, then the departures */
    double credit; /* near 1; but 0 before any census, and while its errors lie on one side */
} bc_level;

/* One state for each day, for the caller to free. */
bc_level *bc_level_follow(const double *census, int days, bc_day first_day,
                          const bc_calendar_model *calendar);

/* The log of the census with its offset, the calendar apart, on each of the next `days` days. */
void bc_level_project(const bc_level *level, int days, double *logs);
