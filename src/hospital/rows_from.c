/* The first day of which patient rows tell in full. An export is a window. One of all who were
 * there on some day or since has long stays that began months before it, and one of all who came
 * since lacks those who were already there. Either looks at first like a nearly empty hospital. */
#include "hospital/assemble.h"

enum { WEEK_DAYS = 7, FIRST_DAYS = 3 };
/* A lead-in lasts at least so many days, in which so many exits were due and none came. */
enum { LEAST_LEAD_IN_DAYS = 5, TELLING_EXITS = 8 };
static const double THINNED = 0.7; /* its admissions are under this share of the next week's */
/* The patients of the first days show how long those who came before them stayed on. */
enum { COHORT_DAYS = 3, LONGEST_RAMP_DAYS = 56 };
static const double COHORT_LEFT = 0.05;
/* Rows agree with a daily count if they have this share of it; one this old says nothing. */
static const double AGREEMENT = 0.97;
enum { STALE_COUNT_DAYS = 28 };

/* The stays of under `nights` that ended in the week from the first exit, on the day `from`. */
static int brief_stays(const bc_snapshot *rows, bc_day from, int nights)
{
    int count = 0;
    for (const bc_stay *stay = rows->stays; stay < rows->stays + rows->stay_count; stay++) {
        bc_day start = bc_stay_visits(rows, stay)->start, end = bc_stay_last_visit(rows, stay)->end;
        if (start >= from + WEEK_DAYS)
            break;
        count += end < from + WEEK_DAYS && end - start < nights;
    }
    return count;
}

/* In a hospital that really opened then, exits build up with the stays; or else no stay is brief,
 * or patients came from the first as fast as they did later. */
static bool is_lead_in(const bc_snapshot *rows, int first, int first_exit)
{
    const double *exits = rows->series[BC_SERIES_DISCHARGES];
    const double *census = rows->series[BC_SERIES_HOSPITALIZED];
    int lead = first_exit - first, week = BC_MIN(WEEK_DAYS, rows->days - first_exit);
    if (lead < LEAST_LEAD_IN_DAYS || week == 0)
        return false;
    double bed_days_before = 0, bed_days = 0, left = 0, came = 0;
    for (int t = first; t < first_exit - 1; t++)
        bed_days_before += census[t];
    for (int t = first_exit; t < first_exit + week; t++) {
        bed_days += census[t - 1];
        left += exits[t];
        came += rows->series[BC_SERIES_ADMISSIONS][t];
    }
    double busiest = 0; /* of the first days, since a window may begin on a holiday */
    for (int t = first_exit; t < first_exit + BC_MIN(week, FIRST_DAYS); t++)
        busiest = fmax(busiest, exits[t]);
    bool abrupt =
        left >= WEEK_DAYS && (3 * exits[first_exit] * week >= left || busiest * week >= left);
    bool thinned = census[first_exit - 1] / lead < THINNED * came / week;
    return abrupt && thinned && bed_days_before * left >= TELLING_EXITS * bed_days &&
           4 * brief_stays(rows, rows->first_day + first_exit, (lead + 1) / 2) >= left;
}

/* The day by which nearly all of the first patients had left. */
static int end_of_ramp(const bc_snapshot *history, int first, int first_exit)
{
    int cohort = 0, t = first_exit < history->days ? first_exit : first;
    while (cohort < history->stay_count && bc_stay_visits(history, &history->stays[cohort])->start <
                                               history->first_day + first + COHORT_DAYS)
        cohort++;
    for (int limit = BC_MIN(t + LONGEST_RAMP_DAYS, history->days); t < limit; t++) {
        int there = 0;
        for (int i = 0; i < cohort; i++)
            there += bc_stay_last_visit(history, &history->stays[i])->end > history->first_day + t;
        if (t >= first + COHORT_DAYS - 1 && there <= COHORT_LEFT * cohort)
            break;
    }
    return t;
}

static double counted_on(const bc_snapshot *history, int t)
{
    double *const *series = history->series;
    if (!isnan(series[BC_SERIES_HOSPITALIZED][t]))
        return series[BC_SERIES_HOSPITALIZED][t];
    double ward = series[BC_SERIES_WARD][t], icu = series[BC_SERIES_ICU][t];
    return isnan(ward) ? icu : ward + fmax(icu, 0);
}

/* The first day on which the rows hold as many as daily files counted, then or the day before. */
static int first_agreement(const bc_snapshot *history, const bc_snapshot *rows, int first,
                           int first_exit)
{
    const double *census = rows->series[BC_SERIES_HOSPITALIZED];
    double before = NAN;
    for (int t = BC_MAX(first - STALE_COUNT_DAYS, 0); t < first; t++)
        before = isnan(counted_on(history, t)) ? before : counted_on(history, t);
    if (isnan(before) && isnan(counted_on(history, first))) {
        /* Counts that begin among the long stays of a window show it for what it is too. */
        int t = first;
        while (t < BC_MIN(first_exit, history->days) && isnan(counted_on(history, t)))
            t++;
        if (t == history->days || !(census[t] < AGREEMENT * counted_on(history, t)))
            return first;
    }
    int t = first;
    for (int end = end_of_ramp(history, first, first_exit); t < end; t++) {
        double counted = counted_on(history, t);
        bool admits_all = t >= first_exit - 1 || first_exit == history->days;
        if (isnan(counted) ? census[t] >= before - 2 * sqrt(before)
                           : admits_all && census[t] >= fmin(AGREEMENT * counted, counted - 1))
            break;
        before = counted;
    }
    return t;
}

bc_day bc_assemble_rows_from(const bc_snapshot *history, const bc_snapshot *rows)
{
    int first = bc_stay_visits(history, history->stays)->start - history->first_day;
    int first_exit = first;
    while (first_exit < rows->days && rows->series[BC_SERIES_DISCHARGES][first_exit] == 0)
        first_exit++;
    int complete = is_lead_in(rows, first, first_exit)
                       ? first_exit
                       : first_agreement(history, rows, first, first_exit);
    return history->first_day + complete;
}
