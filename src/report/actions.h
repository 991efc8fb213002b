/* The few units that a bed meeting should act on, and what to say of each. */
#pragma once

#include "report/words.h"

/* How many nights ahead a meeting can still change. */
enum { BC_ACTION_NIGHTS = 7 };

/* A unit that is over its beds now, has at least a one in four chance of it on such a night, or has
 * planned admissions that should move from those days. */
typedef struct {
    bc_area unit;
    int worst_day;      /* the first of those nights with its highest chance */
    double chance;      /* on that night */
    double nights_over; /* expected, and the as-of day among them */
    double moves;       /* of planned admissions */
} bc_action;

/* The most nights over first. The caller frees them. */
bc_action *bc_run_actions(const bc_run *run, int *count);

/* "Orthopaedics: 62% chance of more than 28 beds on Thu 14 Jan." */
bc_words bc_action_headline(const bc_action *action);
/* What to expect then, which bookings to move, and where there are beds: a sentence each. */
bc_strings bc_action_advice(const bc_action *action);

/* Those that are free that night even at the top of its range. NAN without beds, and for a unit
 * that expects nobody, which may well be closed. */
double bc_spare_beds(const bc_area *unit, int day);
