#include "history/gaps.h"

#include <math.h>

/* Fewer rises of the census than this, with no count to explain them, may be stray transfers. */
enum { TELLING_RISES = 4, RECENT_DAYS = 21 };
/* A flow with fewer days than this has no trend or weekdays yet. */
enum { YOUNG_DAYS = 14 };
/* So many exits, or entries, do not fail to come by chance. */
static const double TELLING_COUNT = 20;

void bc_gaps_skip_lead_in(bc_history *history, bc_day rows_from, bc_strings *warnings)
{
    enum { NEWS_FOR_DAYS = 91 };
    int first = rows_from - history->first_day;
    if (first <= 0 || first >= history->days)
        return;
    for (int s = 0; s < BC_SERIES_COUNT; s++)
        if (history->series[s] && bc_series_last_known(history->series[s], first - 1) >= 0)
            return;
    bc_history_skip(history, first);
    if (history->days <= NEWS_FOR_DAYS)
        bc_strings_add(warnings,
                       "nobody leaves before %s, so the export is taken to begin there, and its "
                       "earlier admissions to be incomplete",
                       bc_date_format(history->first_day).text);
}

typedef struct {
    int counted; /* days with a count above zero */
    int rises;   /* of the census, on the other days */
    double sum;
} stretch;

/* Days `first` up to `end`. */
static stretch survey(const bc_history *history, bc_series series, int first, int end)
{
    const double *flow = history->series[series];
    const double *census =
        history
            ->series[series == BC_SERIES_ICU_ADMISSIONS ? BC_SERIES_ICU : BC_SERIES_HOSPITALIZED];
    if (!census && series != BC_SERIES_ICU_ADMISSIONS)
        census = history->series[BC_SERIES_WARD];
    stretch found = {0};
    for (int t = BC_MAX(first, 1); flow && census && t < end; t++) {
        found.counted += flow[t] > 0;
        found.rises += !(flow[t] > 0) && census[t] > census[t - 1];
        found.sum += fmax(flow[t], 0);
    }
    return found;
}

int bc_gaps_mend_late_flow(bc_history *history, bc_series series, bool may_drop,
                           bc_strings *warnings)
{
    double *flow = history->series[series];
    int first = 0;
    while (flow && first < history->days && !(flow[first] > 0))
        first++;
    if (first == history->days || survey(history, series, 0, first).rises < TELLING_RISES)
        return 0;
    for (int t = 0; t < first; t++)
        flow[t] = NAN;
    if (may_drop && history->days - first < YOUNG_DAYS) {
        bc_strings_add(warnings, "%s have only been reported since %s, and are not used yet",
                       bc_series_names[series], bc_date_format(history->first_day + first).text);
        bc_history_drop(history, series);
    }
    return first;
}

void bc_gaps_drop_if_sparse(bc_history *history, bc_series series, bc_strings *warnings)
{
    int end = history->days, week_ago = end - BC_WEEK;
    stretch lately = survey(history, series, end - RECENT_DAYS, end);
    stretch last_week = survey(history, series, week_ago, end);
    bool sparse = lately.rises >= TELLING_RISES && lately.rises > lately.counted;
    bool stopped = last_week.counted == 0 && last_week.rises > 0 &&
                   survey(history, series, week_ago - BC_WEEK, week_ago).sum >= TELLING_COUNT;
    if (!sparse && !stopped)
        return;
    bc_strings_add(
        warnings, "%s are not used, as the census has lately risen on days without any%s",
        bc_series_names[series],
        series == BC_SERIES_ICU_ADMISSIONS ? "" : "; arrivals.source would insist on them");
    bc_history_drop(history, series);
}

void bc_gaps_split_total(bc_history *history, bc_strings *warnings)
{
    double *ward = history->series[BC_SERIES_WARD], *icu = history->series[BC_SERIES_ICU];
    const double *total = history->series[BC_SERIES_HOSPITALIZED];
    int today = history->days - 1, last = bc_series_last_known(icu, today);
    while (ward && last >= 0 && isnan(ward[last] + icu[last]))
        last--;
    if (!ward || last < 0 || bc_series_last_known(total, today) <= last)
        return;
    double share = icu[last] / fmax(ward[last] + icu[last], 1);
    for (int t = today; t >= 0; t--) {
        if (!isnan(ward[t] + icu[t])) {
            share = icu[t] / fmax(ward[t] + icu[t], 1);
        } else if (!isnan(total[t]) && isnan(ward[t]) && isnan(icu[t])) {
            icu[t] = round(share * total[t]);
            ward[t] = total[t] - icu[t];
        }
    }
    bc_strings_add(
        warnings,
        "the ward and the ICU were last counted apart on %s: the total is split as it was then",
        bc_date_format(history->first_day + last).text);
}
