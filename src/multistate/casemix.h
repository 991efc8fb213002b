/* Who arrives on each of the coming days: recent or expected patients, as a scenario changes them.
 */
#pragma once

#include "hospital/outlook.h"
#include "multistate/walk.h"

typedef struct {
    bc_walk walk;
    bool same_day; /* leaves before the night, from the walk's unit and with this outcome */
    bc_outcome outcome;
    bool in_outbreak; /* one of those of whom an outbreak brings more */
    double weight;
} bc_arrival;

/* As bc_walk_draw_given. */
void bc_arrival_draw(const bc_hazards *hazards, const bc_arrival *arrival, float first_chance,
                     int days, bc_random *random, bc_path *path);

/* Each arrival holds tickets in proportion to its weight, so that a draw is one look-up. */
typedef struct {
    int first_ticket, ticket_count;
    double factor; /* see bc_paths_arrival_factor */
} bc_day_mix;

typedef struct {
    bc_arrival *arrivals;
    int arrival_count;
    int *tickets;
    int ticket_count;
    bc_day_mix days[BC_MAX_HORIZON]; /* from the day after the as-of day */
} bc_casemix;

/* `expected` may be NULL. Adds what the mix is like to the findings. */
void bc_casemix_build(bc_casemix *mix, const bc_study *study, const bc_hazards *hazards,
                      const bc_snapshot *expected, const bc_multistate_options *options,
                      bc_findings *findings);
void bc_casemix_free(bc_casemix *mix);
