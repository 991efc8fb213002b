#include "generate/curve.h"

#include "generate/parameters.h"
#include "generate/values.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_PERIOD_DAYS = 36525, DEVIATIONS_IN_A_WAVE = 6 };

typedef struct {
    bc_day first, last;
} span;

typedef struct {
    bc_day peak_day;
    double peak_admissions, width_days;
} wave;

typedef struct {
    wave *waves;
    int wave_count;
    double rate;
    const bc_admission_curve *from_file;
    double weekdays[7]; /* their mean is 1 */
    bc_day first_day, last_day;
} recipe;

static bool parse_wave(const char *text, wave *out)
{
    bc_strings parts = bc_strings_split(text, ':');
    bool ok = parts.count == 3 && bc_generate_parse_day(parts.items[0], &out->peak_day) &&
              bc_text_number(parts.items[1], &out->peak_admissions) && out->peak_admissions > 0 &&
              out->peak_admissions <= BC_MAX_SYNTHETIC_PATIENTS &&
              bc_text_number(parts.items[2], &out->width_days) && out->width_days >= 1 &&
              out->width_days <= MAX_PERIOD_DAYS;
    bc_strings_free(&parts);
    return ok;
}

static bool read_waves(const char *text, recipe *plan, bc_error *error)
{
    bc_strings items = bc_strings_split(text, ',');
    bool ok = true;
    for (int i = 0; ok && i < items.count; i++)
        if (!parse_wave(items.items[i], BC_APPEND(plan->waves, plan->wave_count)))
            ok = bc_fail(error, BC_USAGE,
                         "generate.waves: '%s' is not DATE:PEAK:WIDTH; 2021-01-22:40:90 peaks that "
                         "day at 40 admissions and lasts 90 days",
                         items.items[i]);
    bc_strings_free(&items);
    return ok;
}

static bool read_weekdays(const bc_settings *settings, recipe *plan, bc_error *error)
{
    if (!bc_generate_list(settings, "generate.weekdays",
                          (bc_list_rule){0, 1000, 7, .each = "day of the week"}, plan->weekdays,
                          error))
        return false;
    double sum = 0;
    for (int i = 0; i < 7; i++)
        sum += plan->weekdays[i];
    if (sum == 0)
        return bc_fail(error, BC_USAGE, "generate.weekdays: no day has any admissions");
    for (int i = 0; i < 7; i++)
        plan->weekdays[i] = 7 * plan->weekdays[i] / sum;
    return true;
}

static span wave_span(const wave *bell)
{
    int half = (int)(bell->width_days / 2);
    return (span){bell->peak_day - half, bell->peak_day + half};
}

static span file_span(const bc_admission_curve *from_file)
{
    return (span){from_file->first_day, from_file->first_day + from_file->days - 1};
}

static void cover(recipe *plan, span days)
{
    plan->first_day = BC_MIN(plan->first_day, days.first);
    plan->last_day = BC_MAX(plan->last_day, days.last);
}

/* Sets the period to the days of the file and of the user's own waves; false if there are none. */
static bool cover_own_curve(const bc_settings *given, recipe *plan)
{
    plan->first_day = BC_NO_DAY;
    plan->last_day = -BC_NO_DAY;
    if (plan->from_file->days)
        cover(plan, file_span(plan->from_file));
    for (int i = 0; bc_settings_given(given, "generate.waves") && i < plan->wave_count; i++)
        cover(plan, wave_span(&plan->waves[i]));
    return plan->first_day != BC_NO_DAY;
}

static bool read_period(const bc_settings *given, const bc_settings *all, recipe *plan,
                        bc_error *error)
{
    bool covered = cover_own_curve(given, plan);
    if ((!covered || bc_settings_given(given, "generate.from")) &&
        !bc_generate_day(all, "generate.from", &plan->first_day, error))
        return false;
    if ((!covered || bc_settings_given(given, "generate.to")) &&
        !bc_generate_day(all, "generate.to", &plan->last_day, error))
        return false;
    int days = plan->last_day - plan->first_day + 1;
    return (days >= 1 && days <= MAX_PERIOD_DAYS) ||
           bc_fail(error, BC_USAGE, "generate.to (%s) is %s generate.from (%s); give both",
                   bc_date_format(plan->last_day).text,
                   days < 1 ? "before" : "over a hundred years after",
                   bc_date_format(plan->first_day).text);
}

static bool read_recipe(const bc_settings *given, recipe *plan, bc_error *error)
{
    bc_settings *all = bc_generate_with_defaults(given);
    bool has_rate = bc_settings_given(given, "generate.rate");
    if (has_rate)
        plan->rate = bc_settings_number(given, "generate.rate");
    const bc_settings *waves_from = has_rate || plan->from_file->days ? given : all;
    bool ok = read_waves(bc_settings_text(waves_from, "generate.waves"), plan, error) &&
              read_weekdays(all, plan, error) && read_period(given, all, plan, error);
    bc_settings_free(all);
    return ok;
}

static double admissions_on(const recipe *plan, bc_day day)
{
    double sum = plan->rate;
    int row = day - plan->from_file->first_day;
    if (row >= 0 && row < plan->from_file->days)
        sum += plan->from_file->admissions[row];
    for (int i = 0; i < plan->wave_count; i++) {
        const wave *bell = &plan->waves[i];
        double z = (day - bell->peak_day) * DEVIATIONS_IN_A_WAVE / bell->width_days;
        sum += bell->peak_admissions * exp(-z * z / 2);
    }
    return sum * plan->weekdays[bc_date_weekday(day)];
}

/* Days far out in a wave's tail are surely not what was meant, even as a shape. */
static bool check_has_admissions(const recipe *plan, const bc_admission_curve *curve,
                                 bc_error *error)
{
    return bc_admission_curve_total(curve) >= 0.01 ||
           bc_fail(error, BC_USAGE,
                   "generate.waves, generate.rate and generate.curve_file bring no admissions "
                   "between generate.from (%s) and generate.to (%s)",
                   bc_date_format(plan->first_day).text, bc_date_format(plan->last_day).text);
}

static void warn_of_parts_left_out(const recipe *plan, bc_strings *warnings)
{
    bc_date_text from = bc_date_format(plan->first_day), to = bc_date_format(plan->last_day);
    for (int i = 0; i < plan->wave_count; i++) {
        span days = wave_span(&plan->waves[i]);
        if (days.last < plan->first_day || days.first > plan->last_day)
            bc_strings_add(warnings, "the wave of %s lies outside the period, %s to %s",
                           bc_date_format(plan->waves[i].peak_day).text, from.text, to.text);
    }
    span days = file_span(plan->from_file);
    if (plan->from_file->days && (days.last < plan->first_day || days.first > plan->last_day))
        bc_strings_add(warnings, "the curve file lies outside the period, %s to %s", from.text,
                       to.text);
}

bool bc_admission_curve_read(const bc_settings *settings, const bc_admission_curve *from_file,
                             bc_admission_curve *curve, bc_strings *warnings, bc_error *error)
{
    recipe plan = {.from_file = from_file};
    *curve = (bc_admission_curve){0};
    bool ok = read_recipe(settings, &plan, error);
    if (ok) {
        curve->first_day = plan.first_day;
        curve->days = plan.last_day - plan.first_day + 1;
        curve->admissions = bc_alloc((size_t)curve->days, sizeof *curve->admissions);
        for (int i = 0; i < curve->days; i++)
            curve->admissions[i] = admissions_on(&plan, curve->first_day + i);
        ok = check_has_admissions(&plan, curve, error);
    }
    if (ok)
        warn_of_parts_left_out(&plan, warnings);
    free(plan.waves);
    return ok;
}

double bc_admission_curve_total(const bc_admission_curve *curve)
{
    double total = 0;
    for (int i = 0; i < curve->days; i++)
        total += curve->admissions[i];
    return total;
}
