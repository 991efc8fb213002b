/* A hospital with limited beds, through which a walk's patients go again in order of time.
 * docs/beds.md states the rules. */
#pragma once

#include "sim/pools.h"
#include "sim/walk.h"

/* Working space, for any sites with one horizon. */
typedef struct bc_hospital bc_hospital;

bc_hospital *bc_hospital_new(void);
void bc_hospital_free(bc_hospital *hospital);

/* Counts what happens in `ledger`, which is open. Adds to the row what a ledger does not hold:
 * waits, diversions, outliers, and the admissions of those who came but have had no bed. */
void bc_hospital_play(bc_hospital *hospital, const bc_walker *walker, const bc_bed_pools *pools,
                      const bc_ledger *ledger, const bc_row_layout *layout, int *row);
