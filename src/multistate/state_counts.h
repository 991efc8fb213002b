/* Counting how many paths are in each state at the end of each day. */
#pragma once

#include "multistate/episodes.h"

typedef struct {
    double (*counts)[BC_STATE_UNSEEN]; /* for days 0 to last_day; until settled, their changes */
    int last_day;
} bc_state_counts;

static inline bc_state_counts bc_state_counts_new(int last_day)
{
    return (bc_state_counts){bc_alloc((size_t)last_day + 1, sizeof(double[BC_STATE_UNSEEN])),
                             last_day};
}

/* Someone is in a state from one day, not before day 0, up to another. */
static inline void bc_state_counts_add(bc_state_counts *tally, bc_state state, int from, int until)
{
    if (from <= tally->last_day)
        tally->counts[from][state]++;
    if (until <= tally->last_day)
        tally->counts[until][state]--;
}

static inline void bc_state_counts_add_path(bc_state_counts *tally, const bc_path *path, int day)
{
    for (int i = 0; i < path->leg_count; day += path->legs[i++].days)
        bc_state_counts_add(tally, (bc_state)path->legs[i].place, day, day + path->legs[i].days);
    if (path->outcome)
        bc_state_counts_add(tally, path->outcome == BC_DIED ? BC_STATE_DEAD : BC_STATE_HOME, day,
                            BC_NO_DAY);
}

/* Turns the changes into counts, averaged over the times that each patient was added. */
static inline void bc_state_counts_settle(bc_state_counts *tally, int repeats)
{
    for (int state = 0; state < BC_STATE_UNSEEN; state++) {
        double count = 0;
        for (int day = 0; day <= tally->last_day; day++) {
            count += tally->counts[day][state];
            tally->counts[day][state] = count / repeats;
        }
    }
}
