/* How many more planned patients fit on each day and in each unit. docs/units.md has the method. */
#pragma once

#include "sim/site.h"
#include "sim/tally.h"

/* Fills the result's room, and its booked patients. The tally is of this site alone. */
void bc_room_report(const bc_site *site, const bc_tally *tally, double risk,
                    bc_workspace *const *workspaces, int threads, bc_result *result);
