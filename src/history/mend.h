/* A census that cannot be true is not believed. */
#pragma once

#include "hospital/snapshot.h"

/* Mends the jumps in each census of `series`, which are the site's last `days` days and may be
 * NULL, and tells `warnings`, unless it is NULL, of those that bear on today's forecast. */
void bc_mend_census(double *const series[BC_SERIES_COUNT], int days, const bc_snapshot *site,
                    bc_strings *warnings);
