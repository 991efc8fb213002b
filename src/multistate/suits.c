/* Which of the two models of stays a forecast uses. docs/multistate.md has the backtests. */
#include "multistate/multistate.h"

/* With fewer finished stays, the parametric model's expert values do better. With more beds, the
 * few per cent gained do not repay drawing each patient's path. */
enum { FEWEST_FINISHED = 100, MOST_BEDS = 2000 };

bool bc_multistate_suits(const bc_snapshot *snapshot)
{
    int finished = 0, in_beds = 0;
    for (const bc_stay *stay = snapshot->stays; stay < snapshot->stays + snapshot->stay_count;
         stay++) {
        bc_day end = bc_stay_last_visit(snapshot, stay)->end;
        in_beds += end > snapshot->as_of;
        finished += end <= snapshot->as_of && end > bc_stay_visits(snapshot, stay)->start;
    }
    return finished >= FEWEST_FINISHED && in_beds <= MOST_BEDS;
}
