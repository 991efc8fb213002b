/* Patients' paths drawn from the multistate model: what the engine needs of it. */
#pragma once

#include "hospital/snapshot.h"
#include "stats/random.h"

typedef enum { BC_PLACE_WARD, BC_PLACE_ICU, BC_PLACE_HOME } bc_place; /* in bc_class's order */

typedef struct {
    bc_place place;
    int days; /* from the date of entering to the date of leaving; may be 0 */
} bc_leg;

enum { BC_MAX_LEGS = 32 };

/* Going home and coming back is a leg at home. A discharge for good has no such leg. */
typedef struct {
    bc_leg legs[BC_MAX_LEGS];
    int leg_count;
    bc_outcome outcome; /* how the last leg ends; unknown if it outlasts the days asked for */
} bc_path;

/* The fitted model, ready to draw from for one snapshot. Read-only, so threads may share it. */
typedef struct bc_paths bc_paths;

/* Those in a bed at the end of the as-of day, and those at home who may yet come back. */
int bc_paths_current_count(const bc_paths *paths);

/* The rest of one such patient's path, for at least `days`. Its first leg is where they are, and
 * counts from the as-of date, so it lasts at least 1. It has no legs if they stay at home. */
void bc_paths_draw_current(const bc_paths *paths, int patient, int days, bc_random *random,
                           bc_path *path);

/* The path, for at least `days`, of someone admitted `days_ahead` (from 1) after the as-of day,
 * drawn from that day's case mix. */
void bc_paths_draw_arrival(const bc_paths *paths, int days_ahead, int days, bc_random *random,
                           bc_path *path);

/* Whether the outcomes that were fitted tell deaths from discharges. */
bool bc_paths_have_outcomes(const bc_paths *paths);
