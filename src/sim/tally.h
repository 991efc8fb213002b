/* Sums up replications into a bc_result. The order in which they come makes no difference. */
#pragma once

#include "hospital/beds.h"
#include "sim/calendar.h"

typedef struct bc_tally bc_tally;

/* `measured` says which measures are forecast; with the waiting ones, beds are limited. */
bc_tally *bc_tally_new(int horizon_days, const bool measured[BC_MEASURES], const bc_beds *beds);
void bc_tally_free(bc_tally *tally);

/* A replication is a row of this many numbers, which starts out as zeros. */
size_t bc_tally_row_size(const bc_tally *tally);
/* The parts of a row: what happened, and the beds that would have been taken without a limit.
 * The two are one where beds are not limited. */
bc_daily bc_tally_daily(const bc_tally *tally, int *row);
bc_daily bc_tally_demand(const bc_tally *tally, int *row);

/* Call this first, with the same replication whatever the threads: see bc_histogram's centre. */
void bc_tally_centre(bc_tally *tally, const int *row);
/* Safe from any thread. The rows are used as scratch space. */
void bc_tally_add(bc_tally *tally, int *rows, int count);
/* Fills a result that bc_result_init has prepared. */
void bc_tally_report(const bc_tally *tally, bc_result *result);
