/* The effects of the week and of holidays are coefficients in a Kalman filter, beside a loose level
 * that takes up all that is slower. A holiday is expected to act as a weekend does, until the
 * site's own holidays show otherwise. */
#include "fit/calendar/calendar.h"

#include "base/memory.h"
#include "fit/count_update.h"
#include "fit/tuning.h"
#include "stats/scalar.h"

#include <stdlib.h>
#include <string.h>

enum { SATURDAY = 5 };

/* A day off acts from the day before it to the second day after. */
enum { FIRST_LAG = -1, LAGS = 4 };

/* The coefficients, and then the filter's other states. */
enum { WEEKDAY = 0, HOLIDAY = BC_WEEK, OTHERS = HOLIDAY + LAGS, EFFECTS };
enum { LEVEL = EFFECTS, SLOPE, CARRIED, STATES };

typedef struct {
    double weekdays[BC_WEEK], holidays[LAGS]; /* with what is borrowed */
} effects;

struct bc_calendar_model {
    bc_day first_day;
    double (*off)[LAGS]; /* by day: the holidays at each lag, and what is left of earlier ones */
    effects *known;      /* by day */
    bc_yearly *yearly;
};

typedef struct {
    double mean[STATES], covariance[STATES][STATES];
    bc_dispersion dispersion;
} filter;

static bool is_weekend(int weekday)
{
    return (weekday + 2 * BC_WEEK) % BC_WEEK >= SATURDAY;
}

static void mark_holidays(bc_calendar_model *calendar, const bc_dated_counts *counts, double memory)
{
    int days = counts->days + counts->days_ahead;
    calendar->off = bc_alloc((size_t)days, sizeof *calendar->off);
    for (int i = 0; counts->holidays && i < counts->holidays->count; i++) {
        bc_day day = counts->holidays->items[i].day;
        for (int lag = 0; lag < LAGS && !is_weekend(bc_date_weekday(day)); lag++) {
            int t = day - counts->first_day + FIRST_LAG + lag;
            if (t >= 0 && t < days)
                calendar->off[t][lag] = 1;
        }
    }
    for (int t = 1; t < days; t++)
        for (int lag = 0; lag < LAGS; lag++)
            calendar->off[t][lag] += memory * calendar->off[t - 1][lag];
}

/* Adds variance to the weekdays in a way that keeps their sum at zero. */
static void loosen_weekdays(filter *f, double variance)
{
    for (int i = 0; i < BC_WEEK; i++)
        for (int j = 0; j < BC_WEEK; j++)
            f->covariance[WEEKDAY + i][WEEKDAY + j] += variance * ((i == j) - 1.0 / BC_WEEK);
}

/* What being a day off does at one lag is common to weekends and holidays. */
static void tie_to_weekends(filter *f, int lag, double memory, double sd)
{
    double loading[EFFECTS] = {0}, mean = 0;
    for (int day = 0; day < BC_WEEK; day++) {
        for (int ago = 0; ago < BC_WEEK; ago++)
            loading[WEEKDAY + day] += is_weekend(day - FIRST_LAG - lag - ago) * pow(memory, ago) /
                                      (1 - pow(memory, BC_WEEK));
        mean += loading[WEEKDAY + day] / BC_WEEK;
    }
    for (int day = 0; day < BC_WEEK; day++)
        loading[WEEKDAY + day] -= mean;
    loading[HOLIDAY + lag] = 1;
    for (int i = 0; i < EFFECTS; i++)
        for (int j = 0; j < EFFECTS; j++)
            f->covariance[i][j] += sd * sd * loading[i] * loading[j];
}

static filter start_filter(bool is_census, double memory)
{
    double scale = is_census ? CENSUS_EFFECT_SCALE : 1;
    filter f = {.mean[OTHERS] = BORROWED, .dispersion.factor = is_census ? 0.3 : 1.5};
    f.covariance[OTHERS][OTHERS] = bc_square(BORROWED_SD);
    f.covariance[SLOPE][SLOPE] = bc_square(0.1);
    loosen_weekdays(&f, bc_square(scale * WEEKDAY_SD));
    for (int lag = 0; lag < LAGS; lag++) {
        double distance = abs(FIRST_LAG + lag);
        tie_to_weekends(&f, lag, memory, scale * REST_DAY_SD / (1 + 2 * distance));
        f.covariance[HOLIDAY + lag][HOLIDAY + lag] += bc_square(scale * HOLIDAY_SD);
    }
    return f;
}

/* A day passes. Each step's variance is a share of `noise`, which is one count's. */
static void advance(filter *f, double noise, bool is_census, double memory)
{
    double(*p)[STATES] = f->covariance;
    f->mean[SLOPE] *= 0.9;
    f->mean[LEVEL] += f->mean[SLOPE];
    f->mean[CARRIED] *= memory;
    for (int i = 0; i < STATES; i++) {
        p[SLOPE][i] *= 0.9;
        p[LEVEL][i] += p[SLOPE][i];
        p[CARRIED][i] *= memory;
    }
    for (int i = 0; i < STATES; i++) {
        p[i][SLOPE] *= 0.9;
        p[i][LEVEL] += p[i][SLOPE];
        p[i][CARRIED] *= memory;
    }
    p[LEVEL][LEVEL] += noise * bc_square(is_census ? CAL_C_LEVEL : CAL_LEVEL);
    p[SLOPE][SLOPE] += noise * bc_square(is_census ? CAL_C_SLOPE : CAL_SLOPE);
    p[CARRIED][CARRIED] += is_census ? noise : 0;
    loosen_weekdays(f, noise * bc_square(WEEKDAY_STEP));
}

static void observe(filter *f, const double *row, double count, bool is_census)
{
    double ratio[STATES] = {0}, variance = 0, log_mean = 0;
    for (int j = 0; j < STATES; j++)
        for (int i = 0; row[j] != 0 && i < STATES; i++)
            ratio[i] += row[j] * f->covariance[j][i];
    for (int i = 0; i < STATES; i++) {
        variance += row[i] * ratio[i];
        log_mean += row[i] * f->mean[i];
    }
    bc_count_update update =
        bc_count_observe(&f->dispersion, count, exp(log_mean), variance, is_census ? 0.1 : 1);
    for (int i = 0; i < STATES; i++) {
        double loss = ratio[i] * update.precision;
        f->mean[i] += ratio[i] * update.shift;
        for (int j = 0; j < STATES; j++)
            f->covariance[i][j] -= loss * ratio[j];
    }
}

/* Of what the site's own week adds to the borrowed one, the share that stands out from its noise
 * (James-Stein). */
static double own_share(const filter *f, const effects *others, double memory)
{
    double signal = 0, noise = 0;
    for (int day = 0; day < BC_WEEK; day++) {
        int i = WEEKDAY + day, eve = WEEKDAY + (day + BC_WEEK - 1) % BC_WEEK;
        signal +=
            bc_square(f->mean[i] - memory * f->mean[eve] +
                      f->mean[OTHERS] * (others->weekdays[i] - memory * others->weekdays[eve]));
        noise += f->covariance[i][i] +
                 memory * (memory * f->covariance[eve][eve] - 2 * f->covariance[i][eve]);
    }
    return fmax(1 - WEEK_STANDS_OUT * noise / (signal + 1e-12), 0);
}

static effects conclude(const filter *f, const effects *others, double memory)
{
    effects e;
    double borrowed = f->mean[OTHERS], kept = own_share(f, others, memory), week = 0;
    for (int lag = 0; lag < LAGS; lag++)
        e.holidays[lag] = f->mean[HOLIDAY + lag] + borrowed * others->holidays[lag];
    for (int day = 0; day < BC_WEEK; day++)
        week += exp(e.weekdays[day] =
                        kept * (f->mean[WEEKDAY + day] + borrowed * others->weekdays[day]));
    week = log(week / BC_WEEK);
    for (int day = 0; day < BC_WEEK; day++)
        e.weekdays[day] -= week;
    return e;
}

/* After so long without a count, the level is taken afresh. */
static void restart_level(filter *f, double count)
{
    for (int i = 0; i < STATES; i++)
        f->covariance[LEVEL][i] = f->covariance[i][LEVEL] = i == LEVEL;
    f->mean[LEVEL] = log(count);
    f->mean[SLOPE] = 0;
}

static void follow_week(bc_calendar_model *calendar, const bc_dated_counts *counts, double memory,
                        const bc_calendar_model *others)
{
    double offset = counts->is_census ? CENSUS_OFFSET : 0;
    filter f = start_filter(counts->is_census, memory);
    for (int t = 0, idle_days = BC_WEEK; t < counts->days; t++) {
        double count = counts->values[t] + offset;
        if (count > 0 && idle_days >= BC_WEEK)
            restart_level(&f, count);
        idle_days = count > 0 ? 0 : idle_days + 1;
        if (idle_days < BC_WEEK) {
            advance(&f, fmin(bc_count_log_variance(&f.dispersion, exp(f.mean[LEVEL])), 0.5),
                    counts->is_census, memory);
            double row[STATES] = {[LEVEL] = 1, [CARRIED] = 1};
            row[WEEKDAY + bc_date_weekday(counts->first_day + t)] = 1;
            memcpy(row + HOLIDAY, calendar->off[t], sizeof calendar->off[t]);
            bc_day_effects elsewhere =
                bc_calendar_effects(others, counts->first_day + t, counts->first_day + t);
            row[OTHERS] = elsewhere.weekday + elsewhere.holidays;
            if (!isnan(count))
                observe(&f, row, count, counts->is_census);
        }
        calendar->known[t] = conclude(&f, others ? &others->known[t] : &(effects){0}, memory);
    }
}

bc_calendar_model *bc_calendar_fit(const bc_dated_counts *counts, const bc_calendar_model *others)
{
    enum { HINDSIGHT_DAYS = 28 }; /* still long before any day that those factors will speak of */
    bc_calendar_model *calendar = bc_alloc(1, sizeof *calendar);
    calendar->first_day = counts->first_day;
    calendar->known = bc_alloc((size_t)counts->days, sizeof *calendar->known);
    double memory = counts->is_census ? CENSUS_MEMORY : 0;
    mark_holidays(calendar, counts, memory);

    follow_week(calendar, counts, memory, others);

    double *factors = bc_alloc((size_t)counts->days, sizeof *factors);
    for (int t = 0; t < counts->days; t++)
        factors[t] = exp(bc_calendar_effect(
            calendar, counts->first_day + BC_MIN(t + HINDSIGHT_DAYS, counts->days - 1),
            counts->first_day + t));
    calendar->yearly = bc_yearly_learn(counts, factors, others ? others->yearly : NULL);
    free(factors);
    return calendar;
}

void bc_calendar_model_free(bc_calendar_model *calendar)
{
    if (!calendar)
        return;
    free(calendar->off);
    free(calendar->known);
    free(calendar->yearly);
    free(calendar);
}

bc_day_effects bc_calendar_effects(const bc_calendar_model *calendar, bc_day today, bc_day day)
{
    if (!calendar)
        return (bc_day_effects){0};
    const effects *known = &calendar->known[today - calendar->first_day];
    int t = day - calendar->first_day;
    bc_day_effects on = {.weekday = known->weekdays[bc_date_weekday(day)]};
    for (int lag = 0; lag < LAGS; lag++)
        on.holidays += known->holidays[lag] * calendar->off[t][lag];
    if (calendar->yearly)
        on.yearly = calendar->yearly[t];
    return on;
}

double bc_calendar_effect(const bc_calendar_model *calendar, bc_day today, bc_day day)
{
    bc_day_effects on = bc_calendar_effects(calendar, today, day);
    return on.weekday + on.holidays + on.yearly.season + on.yearly.special;
}
