/* Patients' ways through a graph while beds are unlimited. Nobody then affects anybody else, so
 * they need not be taken in order of time: a few thousand take one step each, then those who are
 * left take another, and only the counts of their events are kept. */
#pragma once

#include "sim/ledger.h"

/* About to begin a stay. All that follows is decided by their own random stream. */
typedef struct {
    uint32_t arc;
    bc_time time;
    bc_random random;
} bc_patient;

/* After a stay that has a next. */
static inline uint32_t bc_patient_next_arc(bc_random *random, const bc_arc *arc)
{
    return bc_arcs_pick((bc_arcs){arc->next_first, arc->next_count}, bc_random_bits(random));
}

/* Everybody as they began, to be played again with limited beds. */
typedef struct {
    bc_patient *items;
    int count, room;
} bc_roster;

enum { BC_WALK_BATCH = 1024 };

typedef struct {
    bc_ledger ledger;
    const bc_timeline **clocks; /* by place */
    bool keeps_rosters;
    bc_roster current, arriving;
    bc_patient batch[BC_WALK_BATCH];
} bc_walker;

void bc_roster_add(bc_roster *roster, const bc_patient *patients, int count);

/* Follows the first `count` of the batch to the horizon. Current patients are at time 0, and have
 * been counted as entering. */
void bc_walker_follow(bc_walker *walker, int count, bool current);

/* One of many streams that are reached in any order. */
static inline bc_random bc_random_numbered(bc_random family, uint64_t number)
{
    bc_random start = {family.state + number * 0x9e3779b97f4a7c15};
    return bc_random_fork(&start);
}
