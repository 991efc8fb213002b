/* One replication's version of the coming days. */
#pragma once

#include "hospital/outlook.h"
#include "sim/graph/vectors.h"
#include "stats/random.h"

/* Where a replication's surprises come from. Sites of a group pass equal `shared` streams, and
 * take the share `correlation` of each surprise's variance from it. */
typedef struct {
    bc_random own, shared;
    double correlation;
} bc_surprises;

/* Fills the first horizon_days of `world`. The random numbers used do not depend on the central
 * world, so scenarios meet the same surprises as their baseline. */
void bc_world_draw(const bc_outlook *outlook, bc_surprises *surprises, bc_vectors vectors,
                   bc_world *world);
