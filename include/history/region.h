/* All sites together. Neighbours' epidemics rise and fall as one, so their summed counts show a
 * turn sooner than one site's own. */
#pragma once

#include "hospital/snapshot.h"

typedef struct bc_region bc_region;

bc_region *bc_region_new(void);
void bc_region_free(bc_region *region);

/* Keeps the site's daily counts, but none of its patient rows. */
void bc_region_add(bc_region *region, const bc_snapshot *history);

/* The summed admissions, cases and census as known at the end of `as_of`, made up for sites that
 * miss a day. A series that fewer than two sites have is left unknown. */
bc_snapshot *bc_region_snapshot(const bc_region *region, bc_day as_of);
