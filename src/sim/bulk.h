/* The short way through the walk, for the patients of a bc_bulk. */
#pragma once

#include "sim/walk.h"
#include "stats/random.h"

/* Follows those of every cell of one source that has a bulk, and sets those cells' counts to 0.
 * Each cell has a stream of its own, so that a higher count adds to the same patients. */
void bc_bulk_follow(bc_walker *walker, const bc_inlet *inlet, int source, int *counts,
                    bc_random family);
