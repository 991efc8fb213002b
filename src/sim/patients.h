/* Drawing one part's patients in one replication, and walking them through the graph. */
#pragma once

#include "sim/walk.h"
#include "stats/random.h"

/* Scratch space. Zeroed but for `normal`, it is ready; it keeps its room. */
typedef struct {
    const float *normal; /* from bc_quantiles_normal */
    float *means;
    int *counts;
    uint32_t (*bounds)[2];
    int room;
} bc_scratch;

void bc_scratch_free(bc_scratch *scratch);

/* Follows those in a bed at the start, the new ones and the booked. Each of the three has its own
 * random numbers, as has each patient, so that a scenario changes only those whom it touches.
 * Shares stray only in an `uncertain` world. */
void bc_patients_follow(bc_walker *walker, const bc_inlet *inlet, const bc_world *world,
                        bool uncertain, bc_random random, bc_scratch *scratch);
