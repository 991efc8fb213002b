/* What a history makes of counts that begin late, lapse, or contradict its census. Each adds a
 * warning where it changes anything that matters today. */
#pragma once

#include "history/history.h"

/* Of patient rows that were picked by a window of days, the history keeps only that window. Before
 * it they hold the long stays alone, which would read as an epidemic. */
void bc_gaps_skip_lead_in(bc_history *history, bc_day rows_from, bc_strings *warnings);

/* Zeros from before a flow was first reported become unknown. One that has only just begun is
 * dropped, if `may_drop`. Returns its first day if it began late, or else 0. */
int bc_gaps_mend_late_flow(bc_history *history, bc_series series, bool may_drop,
                           bc_strings *warnings);

/* Drops a flow that comes once a week, or has turned to zeros: it tells less than a daily census.
 */
void bc_gaps_drop_if_sparse(bc_history *history, bc_series series, bc_strings *warnings);

/* Where the total goes on after the ward and ICU counts have stopped, splits it as it last was. */
void bc_gaps_split_total(bc_history *history, bc_strings *warnings);
