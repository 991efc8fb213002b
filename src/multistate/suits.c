/* Which of the two models of stays a forecast uses. docs/multistate.md has the backtests. */
#include "multistate/multistate.h"

/* With fewer finished stays, the parametric model's expert values do better. With more beds, the
 * few per cent gained do not repay drawing each patient's path. */
enum { FEWEST_FINISHED = 100, MOST_BEDS = 2000 };

bool bc_casemix_changed(const bc_settings *settings)
{
    return bc_settings_on(settings, "casemix.younger") ||
           bc_settings_on(settings, "casemix.milder") ||
           bc_settings_on(settings, "casemix.outbreak");
}

bool bc_stays_are_set(const bc_settings *settings)
{
    static const char *const keys[] = {"stays.ward",       "stays.icu",   "stays.before_icu",
                                       "stays.after_icu",  "stays.p_icu", "stays.p_direct",
                                       "stays.p_step_down"};
    for (size_t i = 0; i < BC_COUNT(keys); i++)
        if (!bc_settings_is(settings, keys[i], "auto"))
            return true;
    return false;
}

bool bc_multistate_suits(const bc_snapshot *snapshot, const bc_settings *settings)
{
    if (bc_settings_in_any_run(settings, bc_casemix_changed))
        return true;
    if (bc_settings_in_any_run(settings, bc_stays_are_set))
        return false;
    int finished = 0, in_beds = 0;
    for (const bc_stay *stay = snapshot->stays; stay < snapshot->stays + snapshot->stay_count;
         stay++) {
        bc_day end = bc_stay_last_visit(snapshot, stay)->end;
        in_beds += end > snapshot->as_of;
        finished += end <= snapshot->as_of && end > bc_stay_visits(snapshot, stay)->start;
    }
    return finished >= FEWEST_FINISHED && in_beds <= MOST_BEDS;
}
