/* How often each event befell each place on each day of one replication. Days are as in a row:
 * those who are there from the start enter on day 0. */
#pragma once

#include "sim/graph/graph.h"
#include "sim/row.h"

/* Zeroed, it is ready to be opened. It keeps its room from one replication to the next. */
typedef struct {
    const bc_graph *graph;
    bc_vectors vectors;
    int stride;
    int *counts; /* [(place * BC_EVENTS + event) * stride + day] */
    size_t room;
} bc_ledger;

void bc_ledger_open(bc_ledger *ledger, const bc_graph *graph, bc_vectors vectors);
void bc_ledger_free(bc_ledger *ledger);

static inline int *bc_ledger_days(const bc_ledger *ledger, int place, bc_event event)
{
    return ledger->counts + (size_t)(place * BC_EVENTS + (int)event) * ledger->stride;
}

/* The day of a row in which a moment falls. */
static inline int bc_ledger_day(bc_time moment)
{
    return bc_time_day(moment) + 1;
}

/* Works out BC_EVENT_TAKEN from the others. */
void bc_ledger_settle(const bc_ledger *ledger);

/* These two add a settled ledger to a row: as all that happened, or only as the demand. */
void bc_ledger_report(const bc_ledger *ledger, const bc_row_layout *layout, int *row);
void bc_ledger_report_demand(const bc_ledger *ledger, const bc_row_layout *layout, int *row);
