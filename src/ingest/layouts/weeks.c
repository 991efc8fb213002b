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
    return (days > 0 && days % WEEK == 0) || (days >= 29 && days <= 31);
}

/* A count of one flow. */
typedef struct {
    bc_day day;
    int row, line; /* among the export's, and in its file */
    double value;
} point;

static double mean_of(const point *points, int first, int end)
{
    double sum = 0;
    for (int i = first; i < end; i++)
        sum += points[i].value;
    return sum / (end - first);
}

/* The first of a run of rows that are a period apart, or NULL. Beside daily rows, the run may be of
 * single days too, as when only Mondays are reported, so its counts must be much the larger. Where
 * the days between have other counts, the fit can judge the flow by those. */
static const point *find_totals(const point *points, int count)
{
    const double larger = 3;
    for (int first = 0, end = 1; first < count; first = end++) {
        while (end < count && points[end].row == points[end - 1].row + 1 &&
               is_period(points[end].day - points[end - 1].day))
            end++;
        if (end - first < FEWEST_ROWS)
            continue;
        double mean = mean_of(points, first, end);
        if (count - (end - first) < FEWEST_ROWS)
            return mean > 0 ? &points[first] : NULL;
        double daily = first >= FEWEST_ROWS
                           ? mean_of(points, BC_MAX(first - COMPARED_ROWS, 0), first)
                           : mean_of(points, end, BC_MIN(end + COMPARED_ROWS, count));
        if (mean >= WEEK && mean > larger * daily)
            return &points[first];
    }
    return NULL;
}

static point point_at(const bc_export *export, int row, bc_series series)
{
    if (export->layout == BC_EXPORT_DAILY) {
        const bc_daily_row *day = &export->days.items[row];
        return (point){day->day, row, day->line, day->values[series]};
    }
    const bc_unit_row *day = &export->unit_days.items[row];
    double value = series == BC_SERIES_ADMISSIONS   ? day->values[BC_UNIT_ADMISSIONS]
                   : series == BC_SERIES_DISCHARGES ? day->values[BC_UNIT_DISCHARGES]
                                                    : NAN;
    return (point){day->day, row, day->line, value};
}

static bool check_flow(const bc_export *export, const bc_export_site *site, bc_series series,
                       bc_error *error)
{
    point *points = bc_alloc((size_t)site->count, sizeof *points);
    const point *totals = NULL;
    for (int row = site->first, end = row + site->count, count = 0; row < end && !totals; row++) {
        point next = point_at(export, row, series);
        if (!isnan(next.value))
            points[count++] = next;
        if (row + 1 == end ||
            point_at(export, row + 1, series).day <= next.day) { /* a unit's end */
            totals = find_totals(points, count);
            count = 0;
        }
    }
    if (totals)
        bc_error_set(
            error, BC_BAD_DATA,
            "line %d: from %s, %s has %s only once a week or less, so they may be weekly or "
            "monthly totals, which would be forecast as a day's. If each row holds a week, "
            "add %s; if it holds one day, `input.period = day`",
            totals->line, bc_date_format(totals->day).text, site->name, bc_series_names[series],
            export->layout == BC_EXPORT_DAILY
                ? "`input.period = week_ending` or `week_beginning`, by which day its date is"
                : "`columns.admissions = -` and `columns.discharges = -` to use the census alone");
    free(points);
    return !totals;
}

bool bc_weeks_check(const bc_export *export, bc_error *error)
{
    const bc_settings *settings = export->settings;
    bool is_daily = export->layout == BC_EXPORT_DAILY;
    if ((!is_daily && export->layout != BC_EXPORT_UNITS) ||
        bc_settings_is(settings, "input.period", "day"))
        return true;
    if (is_daily && bc_settings_given(settings, "input.period"))
        return !bc_settings_given(settings, "input.cumulative") ||
               bc_fail(error, BC_BAD_DATA,
                       "a running total cannot be spread over a week: input.period and "
                       "input.cumulative do not go together");
    bool ok = true;
    for (int i = 0; ok && i < export->site_count; i++) {
        const bc_export_site *site = &export->sites[i];
        bc_strings running = bc_strings_split(
            bc_settings_text(bc_export_settings(export, site), "input.cumulative"), ',');
        for (bc_series s = BC_SERIES_ADMISSIONS; ok && s < BC_SERIES_COUNT; s++)
            ok = bc_strings_find(&running, bc_series_names[s]) >= 0 ||
                 check_flow(export, site, s, error);
        bc_strings_free(&running);
    }
    return ok;
}
