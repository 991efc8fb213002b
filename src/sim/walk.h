/* Patients' ways through a graph while beds are unlimited. Nobody then affects anybody else, so
 * they need not be taken in order of time: a batch takes one step each, then those who are left
 * take another beside newcomers, and only the counts of their events are kept. */
#pragma once

#include "sim/lanes.h"
#include "sim/ledger.h"

/* About to begin a stay. All that follows is decided by their luck, which is random bits. */
typedef struct {
    uint32_t arc;
    bc_time time;
    uint32_t luck;
} bc_patient;

/* For the next stay, which it also picks. */
static inline uint32_t bc_luck_next(uint32_t luck)
{
    return bc_hash_bits(luck, 1);
}

/* For anything else that happens to them in this one. */
static inline uint32_t bc_luck_aside(uint32_t luck)
{
    return bc_hash_bits(luck, 2);
}

/* Everybody as they began, to be played again with limited beds. */
typedef struct {
    bc_patient *items;
    int count, room;
} bc_roster;

enum { BC_WALK_BATCH = 512, BC_BATCH_ROOM = BC_WALK_BATCH + BC_BLOCK };

/* Patients, with an array for each of their fields. */
typedef struct {
    uint32_t arcs[BC_BATCH_ROOM];
    bc_time times[BC_BATCH_ROOM];
    uint32_t lucks[BC_BATCH_ROOM];
    int size;
} bc_batch;

/* What a step works out for each of a batch. */
typedef struct {
    uint32_t ends[BC_BATCH_ROOM];    /* the length of the stay, and then the progress at its end */
    uint32_t endings[BC_BATCH_ROOM]; /* the arc's, with its next_count in the high half */
    uint32_t places[BC_BATCH_ROOM];  /* of the stay */
    uint32_t last_days[BC_BATCH_ROOM];                     /* as the timeline counts them */
    uint32_t entries[BC_BATCH_ROOM], exits[BC_BATCH_ROOM]; /* indexes into the ledger */
    uint32_t spare[BC_BATCH_ROOM];                         /* from one loop to the next */
} bc_strides;

typedef struct {
    bc_ledger ledger;
    const bc_timeline **clocks; /* by place */
    bool keeps_rosters;
    bc_roster current, arriving;
    bc_batch batch;
    bc_strides strides;
} bc_walker;

/* Chooses a patient's next stay. The arcs outgrow the nearest caches, so it is fetched at once. */
static inline void bc_walker_pick(bc_walker *walker, size_t at, bc_arcs arcs)
{
    uint32_t arc = walker->batch.arcs[at] = bc_arcs_pick(arcs, walker->batch.lucks[at]);
    __builtin_prefetch(&walker->ledger.graph->arcs[arc]);
}

/* Makes room for `count` more, and returns the first of them. */
bc_patient *bc_roster_extend(bc_roster *roster, int count);

/* Takes on the `count` who have been written after the batch's size, and leaves it at most half
 * full. Current patients need an empty batch; they are at time 0, and have been counted as
 * entering. */
void bc_walker_take(bc_walker *walker, int count, bool current);

/* Follows all who are in the batch to the horizon. */
void bc_walker_finish(bc_walker *walker);
