#include "fit/calendar/calendars.h"

#include "fit/tuning.h"

#include <math.h>

bc_calendars bc_calendars_fit(const bc_history *history, const bc_holidays *holidays,
                              int days_ahead)
{
    static const bc_series used[] = {BC_SERIES_WARD, BC_SERIES_ICU, BC_SERIES_ADMISSIONS,
                                     BC_SERIES_CASES};
    bc_calendars calendars = {0};
    for (const bc_series *s = used; s < used + BC_COUNT(used); s++) {
        bc_dated_counts counts = {history->region[*s],
                                  history->days,
                                  history->first_day,
                                  holidays,
                                  .is_census = *s < BC_SERIES_ADMISSIONS,
                                  days_ahead};
        if (!history->series[*s] || (!counts.is_census && *s != history->source))
            continue;
        if (counts.values)
            calendars.region[*s] = bc_calendar_fit(&counts, NULL);
        counts.values = history->series[*s];
        calendars.own[*s] = bc_calendar_fit(&counts, calendars.region[*s]);
    }
    return calendars;
}

void bc_calendars_free(bc_calendars *calendars)
{
    for (int s = 0; s < BC_SERIES_COUNT; s++) {
        bc_calendar_model_free(calendars->own[s]);
        bc_calendar_model_free(calendars->region[s]);
    }
}

double bc_census_shifted(double census, double effect)
{
    double shifted = census + (census + CENSUS_OFFSET) * expm1(effect);
    return shifted < 0 ? 0 : shifted;
}
