/* Beds as the limit sees them. A unit with beds of its own is a pool. The other units of a class
 * share one, of whatever beds the class has left; it has no limit if those are not known. */
#pragma once

#include "sim/graph/graph.h"

#include <limits.h>

enum { BC_UNLIMITED = INT_MAX / 2 };

typedef struct {
    bc_class class;
    int first_unit;
    int staffed[BC_MAX_HORIZON + 1]; /* from day 0, the as-of day */
    bool boards;                     /* those who wait for the ICU may lie here */
    int *senders;                    /* the pools with a unit that overflows to this one */
    int sender_count;
} bc_bed_pool;

typedef struct {
    bc_bed_pool *items; /* those of the ICU first */
    int count, icu_count;
    int *of_unit;
} bc_bed_pools;

bc_bed_pools bc_bed_pools_new(const bc_graph *graph);
void bc_bed_pools_free(bc_bed_pools *pools);
