#include "history/history.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int bc_series_last_known(const double *series, int day)
{
    while (series && day >= 0 && isnan(series[day]))
        day--;
    return series ? day : -1;
}

double bc_series_week_mean(const double *series, int days, int first)
{
    double sum = 0, known = 0;
    for (int t = BC_MAX(first, 0); series && t < BC_MIN(first + BC_WEEK, days); t++) {
        sum += isnan(series[t]) ? 0 : series[t];
        known += !isnan(series[t]);
    }
    return sum / known;
}

void bc_history_drop(bc_history *history, bc_series series)
{
    free(history->series[series]);
    history->series[series] = NULL;
}

void bc_history_skip(bc_history *history, int days)
{
    history->first_day += days;
    history->days -= days;
    for (int s = 0; s < BC_SERIES_COUNT; s++) {
        if (history->series[s])
            memmove(history->series[s], history->series[s] + days,
                    (size_t)history->days * sizeof(double));
        if (s < BC_SERIES_ADMISSIONS &&
            bc_series_last_known(history->series[s], history->days - 1) < 0)
            bc_history_drop(history, (bc_series)s);
    }
}

/* The census of days without the source's counts would seem to have come from nowhere. */
bc_history bc_history_recent(const bc_history *history, int days)
{
    int first = BC_MAX(history->days - days, history->source_from);
    bc_history view = *history;
    view.first_day += first;
    view.days -= first;
    view.source_from = 0;
    for (int s = 0; s < BC_SERIES_COUNT; s++) {
        bool known = bc_series_last_known(history->series[s], history->days - 1) >= first;
        view.series[s] = known || s == (int)history->source ? history->series[s] + first : NULL;
        view.region[s] = history->region[s] ? history->region[s] + first : NULL;
    }
    return view;
}

void bc_history_free(bc_history *history)
{
    for (int s = 0; s < BC_SERIES_COUNT; s++) {
        free(history->series[s]);
        free(history->region[s]);
    }
    free(history->whole_source);
}
