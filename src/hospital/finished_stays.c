/* An export of finished stays lacks everyone who is still in a bed, so its census drains away over
 * its last weeks while patients go on coming. */
#include "hospital/assemble.h"

#include <stdlib.h>

enum { WEEK_DAYS = 7, RECENT_DAYS = 28, MEMORY_DAYS = 70 };
/* It is told by a census of at least so many a week or two ago, admissions in the last so many
 * days, and no more than this share left of those who came lately. */
enum { LEAST_BEDS = 5, ADMITTING_DAYS = 3 };
static const double SHARE_LEFT = 0.1;
/* A unit whose census has been under this share of that before does empty, as at weekends. */
static const double EMPTY_SHARE = 0.3;
/* A day is good if it lacks no more than this share of its patients. */
static const double SHARE_LACKING = 0.03;

static bool has_emptied_before(const double *census, int today, double usual)
{
    bool filled = false;
    for (int t = BC_MAX(today - MEMORY_DAYS, 0); t <= today - WEEK_DAYS + 1; t++) {
        if (filled && census[t] < EMPTY_SHARE * usual)
            return true;
        filled |= census[t] >= usual;
    }
    return false;
}

static bool drains_away(const bc_snapshot *rows)
{
    const double *census = rows->series[BC_SERIES_HOSPITALIZED];
    int today = rows->days - 1, left = 0;
    if (today < 2 * WEEK_DAYS)
        return false;
    double usual = 0;
    for (int t = today - 2 * WEEK_DAYS; t < today - WEEK_DAYS; t++)
        usual += census[t] / WEEK_DAYS;
    const bc_stay *stay = &rows->stays[rows->stay_count - 1];
    bool admitting = bc_stay_visits(rows, stay)->start > rows->as_of - ADMITTING_DAYS;
    for (int i = rows->stay_count - 1;
         i >= 0 && bc_stay_visits(rows, &rows->stays[i])->start > rows->as_of - RECENT_DAYS; i--)
        left += bc_stay_last_visit(rows, &rows->stays[i])->end == BC_NO_DAY;
    return admitting && usual >= LEAST_BEDS && left <= SHARE_LEFT * usual &&
           !has_emptied_before(census, today, usual);
}

/* Of the patients in a bed on some day, the share who stay more than k days further is that of all
 * nights that are a stay's night k + 1 or later. */
static int days_lacking(const bc_snapshot *rows)
{
    int most = BC_MIN(rows->days / 2, 2 * RECENT_DAYS), lacking = 1;
    double all = 0, *beyond = bc_alloc((size_t)most + 1, sizeof *beyond);
    for (const bc_stay *stay = rows->stays; stay < rows->stays + rows->stay_count; stay++) {
        bc_day end = bc_stay_last_visit(rows, stay)->end;
        int nights = end == BC_NO_DAY ? 0 : end - bc_stay_visits(rows, stay)->start;
        all += nights;
        for (int k = 1; k < BC_MIN(nights, most + 1); k++)
            beyond[k] += nights - k;
    }
    while (lacking < most && beyond[lacking] > SHARE_LACKING * all)
        lacking++;
    free(beyond);
    return lacking;
}

bc_day bc_assemble_last_good_day(const bc_snapshot *rows)
{
    return drains_away(rows) ? rows->as_of - days_lacking(rows) : BC_NO_DAY;
}
