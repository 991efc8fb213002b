#include "ingest/layouts/weeks.h"

#include <stdlib.h>

enum { WEEK = 7, FEWEST_ROWS = 3, COMPARED_ROWS = 14 };

void bc_weeks_add_row(bc_export *export, const bc_daily_row *row, bool is_plan)
{
    bool begins = bc_settings_is(export->settings, "input.period", "week_beginning");
    if (!begins && !bc_settings_is(export->settings, "input.period", "week_ending")) {
        *BC_APPEND(export->days.items, export->days.count) = *row;
        return;
    }
    for (int t = 0; t < WEEK; t++) {
        bc_daily_row part = *row;
        part.day += begins ? t : t - (WEEK - 1);
        for (int s = 0; s < BC_SERIES_COUNT; s++) {
            double mean = row->values[s] / WEEK;
            if (s >= BC_SERIES_ADMISSIONS)
                part.values[s] = is_plan ? mean : round((t + 1) * mean) - round(t * mean);
            else if (part.day != row->day)
                part.values[s] = NAN;
        }
        if (bc_daily_row_is_known(&part))
            *BC_APPEND(export->days.items, export->days.count) = part;
    }
}

static bool is_period(int days)
{
    return days % WEEK == 0 || (days >= 29 && days <= 31);
}

static double mean_of(const bc_daily_row *const *rows, int first, int end, int series)
{
    double sum = 0;
    for (int i = first; i < end; i++)
        sum += rows[i]->values[series];
    return sum / (end - first);
}

/* The first of a run of rows that are a period apart, or NULL. Beside daily rows, the run may be of
 * single days too, as when only Mondays are reported, so its counts must be much the larger. */
static const bc_daily_row *find_totals(const bc_daily_row *const *rows, int count, int series)
{
    const double larger = 3;
    for (int first = 0, end = 1; first < count; first = end++) {
        while (end < count && is_period(rows[end]->day - rows[end - 1]->day))
            end++;
        if (end - first < FEWEST_ROWS)
            continue;
        double mean = mean_of(rows, first, end, series);
        if (count - (end - first) < FEWEST_ROWS)
            return mean > 0 ? rows[first] : NULL;
        double daily = first >= FEWEST_ROWS
                           ? mean_of(rows, BC_MAX(first - COMPARED_ROWS, 0), first, series)
                           : mean_of(rows, end, BC_MIN(end + COMPARED_ROWS, count), series);
        if (mean >= WEEK && mean > larger * daily)
            return rows[first];
    }
    return NULL;
}

static bool check_flow(const bc_export *export, const bc_export_site *site, int series,
                       bc_error *error)
{
    const bc_daily_row **known = bc_alloc((size_t)site->count, sizeof(bc_daily_row *));
    int count = 0;
    for (int i = site->first; i < site->first + site->count; i++)
        if (!isnan(export->days.items[i].values[series]))
            known[count++] = &export->days.items[i];
    const bc_daily_row *totals = find_totals(known, count, series);
    free((void *)known);
    return !totals ||
           bc_fail(error, BC_BAD_DATA,
                   "line %d: from %s, %s has %s only once a week or less, so they may be weekly or "
                   "monthly totals, which would be forecast as a day's. If each row holds a week, "
                   "add `input.period = week_ending` or `week_beginning`, by which day its date "
                   "is; if it holds one day, `input.period = day`",
                   totals->line, bc_date_format(totals->day).text, site->name,
                   bc_series_names[series]);
}

bool bc_weeks_check(const bc_export *export, bc_error *error)
{
    const bc_settings *settings = export->settings;
    if (export->layout != BC_EXPORT_DAILY || bc_settings_is(settings, "input.period", "day"))
        return true;
    if (bc_settings_given(settings, "input.period"))
        return !bc_settings_given(settings, "input.cumulative") ||
               bc_fail(error, BC_BAD_DATA,
                       "a running total cannot be spread over a week: input.period and "
                       "input.cumulative do not go together");
    bool ok = true;
    for (const bc_export_site *site = export->sites;
         ok && site < export->sites + export->site_count; site++) {
        bc_strings running = bc_strings_split(
            bc_settings_text(bc_export_settings(export, site), "input.cumulative"), ',');
        for (int s = BC_SERIES_ADMISSIONS; ok && s < BC_SERIES_COUNT; s++)
            ok = bc_strings_find(&running, bc_series_names[s]) >= 0 ||
                 check_flow(export, site, s, error);
        bc_strings_free(&running);
    }
    return ok;
}
