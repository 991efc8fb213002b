/* Drawing one patient's way on from a given moment. */
#pragma once

#include "multistate/hazards.h"

enum { BC_TABULATED_DAYS = 32 };
enum { BC_WHOLE_PATH_DAYS = 3660 }; /* enough to see any path to its end */

/* A moment in a spell. */
typedef struct {
    bc_state state;
    int days_in_state;
    int days_since_admission;
    bc_prior_care history; /* on entering the state */
} bc_moment;

/* All that does not change from one draw to the next. */
typedef struct {
    /* No less than the chance of coming back after a discharge: a first one, and a later one. Most
     * paths are thus ended without working out their own chance. */
    float return_bounds[2];
    bc_moment now;
    float risks[BC_EXITS]; /* of leaving the present spell */
    float age_term;
    float trait_risks[BC_PLACES][BC_EXITS]; /* with no history */
    float staying[BC_TABULATED_DAYS];       /* the chance of not having moved in 1, 2, ... days */
} bc_walk;

static inline bc_moment bc_moment_in(const bc_episode *episode, const bc_spell *spell, bc_day day)
{
    return (bc_moment){spell->state, day - spell->start, day - episode->admitted, spell->history};
}

bc_walk bc_walk_new(const bc_hazards *hazards, const bc_terms *terms, const bc_traits *traits,
                    bc_moment now);

/* Draws every move of the next `days` days. The first leg counts from the walk's moment; there
 * is none for someone who is at home and stays there. */
void bc_walk_draw(const bc_hazards *hazards, const bc_walk *walk, int days, bc_random *random,
                  bc_path *path);

/* The same, given the chance of the first spell lasting longer still: above 0 and below 1. */
void bc_walk_draw_given(const bc_hazards *hazards, const bc_walk *walk, float first_chance,
                        int days, bc_random *random, bc_path *path);

static inline float bc_walk_chance(bc_random *random)
{
    return ((float)bc_random_below(random, 1 << 23) + 0.5F) * 0x1p-23F;
}

/* The days that a path spends in one place. */
static inline int bc_path_days_in(const bc_path *path, bc_place place)
{
    int days = 0;
    for (int i = 0; i < path->leg_count; i++)
        days += path->legs[i].place == place ? path->legs[i].days : 0;
    return days;
}
