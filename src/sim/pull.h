/* The pull of a high or low census on discharges: see bc_spread. A share of each day's departure of
 * a part's class from its mean is undone, by discharges that come earlier or later. Its units bear
 * that in proportion to their size. */
#pragma once

#include "sim/ledger.h"
#include "sim/pools.h"
#include "stats/random.h"

typedef struct bc_pull bc_pull;

/* Whether any part has one. */
bool bc_pull_is_felt(const bc_graph *graph);

/* `means` has the mean beds taken: [place * stride + day]. */
bc_pull *bc_pull_new(const bc_graph *graph, const double *means);
void bc_pull_free(bc_pull *pull);

/* Changes a settled ledger, and leaves in `shifts`, which is laid out as the means, how many more
 * had left each place by each day. */
void bc_pull_apply(const bc_pull *pull, const bc_ledger *ledger, bc_random random, int *shifts);
/* Makes those shifts in the ledger of the same patients with limited beds, as far as the beds
 * allow. A pool that is full stays so. */
void bc_pull_repeat(const bc_pull *pull, const bc_ledger *ledger, const bc_bed_pools *pools,
                    int *shifts);
