/* A hospital with limited beds, through which a calendar's itineraries are played in order of time.
 * docs/beds.md states the rules. */
#pragma once

#include "hospital/beds.h"
#include "sim/calendar.h"

/* Working space, for any sites with one horizon. */
typedef struct bc_hospital bc_hospital;

bc_hospital *bc_hospital_new(void);
void bc_hospital_free(bc_hospital *hospital);

/* Adds what happens to `daily`, which must have the waiting and diverted measures. */
void bc_hospital_play(bc_hospital *hospital, const bc_calendar *calendar, const bc_beds *beds,
                      const bc_daily *daily);
