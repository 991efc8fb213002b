#include "fit/course.h"

#include "fit/stays/exits.h"
#include "stats/scalar.h"

#include <stdlib.h>

/* Standard deviations of logs: beforehand, and of a day's step. */
static const double STRETCH_SD = 0.5;
static const double ICU_STRETCH_SD = 0.3;
static const double ADMISSION_GAIN_SD = 0.2;
static const double ADMISSION_GAIN_STEP = 0.05;
static const double GAIN_ANCHOR_SD = 0.2;
static const double CASE_GAIN_STEP = 0.08;
static const double ICU_GAIN_STEP = 0.06;
static const double ICU_SHARE_STEP = 0.1;
static const double CASE_RATIO_STEP = 0.05;
/* The mean days from a case to an admission that are tried, and what is expected. */
static const double lags[] = {1, 2.5, 5, 9};
static const double USUAL_LAG = 2;
static const double LAG_LOG_SD = 0.8;

/* See bc_course.unrest. */
static const double LEAST_UNREST = 0.1;

enum { OPENING_DAYS = 14 };

static double *unknown_days(int days)
{
    double *series = bc_alloc((size_t)days, sizeof *series);
    for (int t = 0; t < days; t++)
        series[t] = NAN;
    return series;
}

/* A census counted from patient rows lacks whoever is not yet in them. */
static double *usable_census(const bc_history *history, bc_class unit)
{
    double *census = unknown_days(history->days);
    int days = history->days - (history->level == 'A' ? history->incomplete_days : 0);
    for (int t = 0; history->series[unit] && t < days; t++)
        census[t] = history->series[unit][t];
    return census;
}

/* With nothing but a census, patients are taken to leave at the constant rate of the expert law. */
static bc_signal entries_at_constant_rate(const double *census, int days, const bc_law *law)
{
    double mean_days = bc_law_mean(law), *kept = unknown_days(days), *first = unknown_days(days);
    for (int t = 0; t < days; t++) {
        kept[t] = exp(-1 / mean_days);
        first[t] = mean_days * (1 - kept[t]);
    }
    double *entries = bc_signal_entries(census, days, kept, first);
    int opening = 0;
    while (opening < days - 1 && isnan(census[opening]))
        opening++;
    if (bc_series_last_known(entries, days - 1) < 0) /* a single census: take it as steady */
        entries[opening] = census[opening] / mean_days;
    bc_signal signal = bc_signal_follow(entries, days, BC_SIGNAL_INFERRED, true);
    free(entries);
    free(first);
    free(kept);
    return signal;
}

static bc_signal follow_source(const bc_history *history, const double *counts, const bc_law *law,
                               bool with_weekdays)
{
    if (history->source == BC_SERIES_ADMISSIONS)
        return bc_signal_follow(counts, history->days, BC_SIGNAL_EXACT, with_weekdays);
    if (history->source == BC_SERIES_CASES)
        return bc_signal_follow(counts, history->days, BC_SIGNAL_REPORTED, true);
    return entries_at_constant_rate(counts, history->days, law);
}

/* A history that opens on a full hospital had a flow before it; one that opens empty had none. */
static double flow_before(const bc_course *course)
{
    const bc_history *history = course->history;
    const double *census = course->units[history->lead].census, *flow = course->own.flow;
    int days = BC_MIN(history->days, OPENING_DAYS);
    double fullest = 1, mean = 0;
    for (int t = 0; t < days; t++) {
        fullest = fmax(fullest, census[t]);
        mean += flow[t] / days;
    }
    double earlier = census[0] - (history->source == BC_SERIES_ADMISSIONS ? flow[0] : 0);
    return mean * bc_clamp(earlier / fullest, 0, 1);
}

/* Admissions for each case, roughly, from the first fortnight that has both. */
static double first_case_gain(const bc_course *course, const bc_law *law)
{
    const double *census = course->units[course->history->lead].census;
    bc_kernel survival = bc_kernel_survival(law);
    double beds = 0.5, stock = 5;
    for (int t = 0, seen = 0; t < course->history->days && seen < OPENING_DAYS; t++)
        if (census[t] >= 0 && course->own.flow[t] > 0) {
            beds += census[t];
            stock += bc_kernel_apply(&survival, course->own.flow, t, course->flow_before);
            seen++;
        }
    return beds / stock;
}

static void free_unit(bc_unit_course *unit)
{
    bc_reservoir_free(unit->reservoir);
    free(unit->expected);
    free(unit->counted);
    free(unit->shares);
    unit->reservoir = NULL;
    unit->expected = unit->counted = NULL;
    unit->shares = NULL;
}

static bc_reservoir_input open_unit(bc_course *course, bc_class which, const bc_expert *expert)
{
    bc_unit_course *unit = &course->units[which];
    int days = course->history->days;
    unit->expected = bc_kernel_filter(&unit->entry, course->own.flow, days, course->flow_before);
    bool from_census = course->history->source == (bc_series)which;
    return (bc_reservoir_input){
        .days = days,
        .flow = unit->expected,
        .flow_before = course->flow_before,
        .census = unit->census,
        .law = expert->stays.laws[which],
        .stretch_sd = expert->law_fixed[which] || from_census ? 0
                      : which == BC_ICU                       ? ICU_STRETCH_SD
                                                              : STRETCH_SD,
        .gain = course->first_gain,
        .gain_sd = course->gain_fixed                           ? 0
                   : course->history->source == BC_SERIES_CASES ? 1
                                                                : ADMISSION_GAIN_SD,
        .gain_step_sd = course->gain_step_sd,
        .gain_anchor_sd = course->history->source == BC_SERIES_ADMISSIONS ? GAIN_ANCHOR_SD : 0,
        .unrest = course->unrest,
        /* With cases, such a run is as often a passing fault in their reporting. */
        .follows_runs = course->history->source != BC_SERIES_CASES,
    };
}

static void use_counted_entries(bc_course *course, bc_reservoir_input *input)
{
    const bc_history *history = course->history;
    const double *entries = history->series[BC_SERIES_ICU_ADMISSIONS];
    bc_unit_course *icu = &course->units[BC_ICU];
    icu->shares =
        bc_ratio_follow(entries, icu->expected, history->days, input->gain, ICU_SHARE_STEP);
    icu->counted = unknown_days(history->days);
    for (int t = 0; t < history->days; t++)
        icu->counted[t] = isnan(entries[t]) ? icu->shares[t].ratio * icu->expected[t] : entries[t];
    input->flow = icu->counted;
    input->flow_before *= icu->shares[BC_MIN(history->days - 1, OPENING_DAYS)].ratio;
    input->gain = 1;
    input->gain_sd = history->icu_balanced ? 0 : ADMISSION_GAIN_SD;
    input->gain_step_sd = history->icu_balanced ? 0 : ADMISSION_GAIN_STEP;
}

static void follow_icu(bc_course *course, const bc_expert *expert)
{
    const bc_branches *branches = &expert->stays.branches;
    bc_unit_course *icu = &course->units[BC_ICU];
    bc_kernel waiting = bc_kernel_survival(&expert->stays.laws[BC_STAGE_BEFORE_ICU]);
    bc_kernel wait = bc_kernel_ending(&waiting);
    icu->entry = bc_kernel_mix(branches->p_direct, 1 - branches->p_direct, &wait);

    bc_reservoir_input input = open_unit(course, BC_ICU, expert);
    input.gain *= branches->p_icu;
    if (!expert->p_icu_fixed) {
        input.gain_sd = 1;
        input.gain_anchor_sd = 0;
        input.gain_step_sd = hypot(input.gain_step_sd, ICU_GAIN_STEP);
        if (course->history->series[BC_SERIES_ICU_ADMISSIONS])
            use_counted_entries(course, &input);
    }
    icu->reservoir = bc_reservoir_fit(&input);
}

/* The ward is taken as one stay of the ward's law. Time before and after the ICU counts as the
 * share of such a stay that it lasts. */
static void follow_ward(bc_course *course, const bc_expert *expert, const bc_stays *stays)
{
    const bc_unit_course *icu = &course->units[BC_ICU];
    int today = course->history->days - 1;
    double p_icu = stays->branches.p_icu;
    if (course->gain_fixed && !expert->p_icu_fixed)
        p_icu = fmin(bc_course_unit_gain(course, BC_ICU, today) / course->first_gain, 0.9);
    bc_ward_shares shares = bc_stays_ward_shares(stays);

    bc_kernel in_icu =
        bc_reservoir_survival(icu->reservoir, bc_reservoir_on(icu->reservoir, today)->log_stretch);
    bc_kernel leaving = bc_kernel_ending(&in_icu);
    bc_kernel stepping_down = bc_kernel_chain(&icu->entry, &leaving);
    bc_unit_course *ward = &course->units[BC_WARD];
    ward->entry = bc_kernel_mix(1 - p_icu + p_icu * shares.before_icu, p_icu * shares.after_icu,
                                &stepping_down);
    bc_reservoir_input input = open_unit(course, BC_WARD, expert);
    ward->reservoir = bc_reservoir_fit(&input);
}

static void follow_units(bc_course *course, const bc_expert *expert, double known_gain)
{
    const bc_history *history = course->history;
    bool from_cases = history->source == BC_SERIES_CASES;
    course->flow_before = flow_before(course);
    course->gain_fixed = !isnan(known_gain);
    course->first_gain = course->gain_fixed ? known_gain : 1;
    if (from_cases && !course->gain_fixed)
        course->first_gain = first_case_gain(course, &expert->stays.laws[history->lead]);
    course->gain_step_sd = course->gain_fixed ? 0
                           : from_cases       ? CASE_GAIN_STEP
                                              : ADMISSION_GAIN_STEP;
    for (int unit = 0; unit < BC_CLASSES; unit++)
        free_unit(&course->units[unit]);
    follow_icu(course, expert);
    follow_ward(course, expert, &expert->stays);
    if (expert->law_fixed[BC_STAGE_BEFORE_ICU] || expert->law_fixed[BC_STAGE_AFTER_ICU]) {
        /* Those do not stretch with the ward's stay, so their shares of it have changed. */
        bc_stays stays = bc_course_stays(course, expert);
        free_unit(&course->units[BC_WARD]);
        follow_ward(course, expert, &stays);
    }
}

/* Admissions that are given will not be scaled, so the stays must do without that too. */
static bool may_reconcile(const bc_history *history, const bc_arrivals_options *options)
{
    return history->source == BC_SERIES_ADMISSIONS && !bc_arrivals_are_given(options) &&
           options->reconcile;
}

/* The admissions for each one in the flow, or NAN if the census has to tell. */
static double known_gain(const bc_history *history, const bc_arrivals_options *options)
{
    if (history->source == BC_SERIES_CASES)
        return options->hospital_factor * options->geographic_factor;
    return may_reconcile(history, options) && !history->balanced ? NAN : 1;
}

static double lag_prior(double days)
{
    return -bc_square(log(days / USUAL_LAG) / LAG_LOG_SD) / 2;
}

/* The lag under which cases best explain the census. */
static double choose_census_lag(bc_course *course, const bc_expert *expert, double gain)
{
    double best = -INFINITY, chosen = 0;
    for (size_t i = 0; i < BC_COUNT(lags); i++) {
        bc_signal_set_lag(&course->own, lags[i]);
        follow_units(course, expert, gain);
        const bc_reservoir *lead = course->units[course->history->lead].reservoir;
        double score =
            bc_reservoir_on(lead, course->history->days - 1)->evidence + lag_prior(lags[i]);
        if (score > best) {
            best = score;
            chosen = lags[i];
        }
    }
    return chosen;
}

static double follow_case_ratios(bc_course *course, double lag_days)
{
    int days = course->history->days;
    bc_signal_set_lag(&course->cases, lag_days);
    free(course->case_ratios);
    course->case_ratios =
        bc_ratio_follow(course->own.counts, course->cases.flow, days, 0.1, CASE_RATIO_STEP);
    return course->case_ratios[days - 1].evidence;
}

/* Cases beside admissions, at the lag under which they best explain them. */
static void follow_cases(bc_course *course, double lag_days)
{
    const bc_history *history = course->history;
    course->cases =
        bc_signal_follow(history->series[BC_SERIES_CASES], history->days, BC_SIGNAL_REPORTED, true);
    double best = -INFINITY, chosen = lag_days;
    for (size_t i = 0; isnan(lag_days) && i < BC_COUNT(lags); i++) {
        double score = follow_case_ratios(course, lags[i]) + lag_prior(lags[i]);
        if (score > best) {
            best = score;
            chosen = lags[i];
        }
    }
    follow_case_ratios(course, chosen);
}

static void follow_implied(bc_course *course)
{
    int days = course->history->days;
    const bc_unit_course *lead = &course->units[course->history->lead];
    double *kept = unknown_days(days), *first = unknown_days(days);
    for (int t = 0; t < days; t++) {
        int eve = BC_MAX(t - 1, 0);
        bc_kernel survival = bc_reservoir_survival(
            lead->reservoir, bc_reservoir_on(lead->reservoir, eve)->log_stretch);
        kept[t] = bc_reservoir_remaining(lead->reservoir, &survival, eve, 1);
        first[t] = survival.at[0];
    }
    double *entries = bc_signal_entries(lead->census, days, kept, first);
    course->implied = bc_signal_follow(entries, days, BC_SIGNAL_INFERRED, true);
    free(entries);
    free(first);
    free(kept);
}

static void follow_exits(bc_course *course, bc_class which, bool with_weekdays)
{
    bc_unit_course *unit = &course->units[which];
    int days = course->history->days;
    const double *flow = unit->counted ? unit->counted : unit->expected;
    double log_stretch = bc_reservoir_on(unit->reservoir, days - 1)->log_stretch;
    double first_night = bc_reservoir_survival(unit->reservoir, log_stretch).at[0];
    double *entries = unknown_days(days);
    for (int t = 1; t < days; t++)
        entries[t] = first_night * bc_reservoir_on(unit->reservoir, t - 1)->gain * flow[t];
    bool counted = unit->counted || (which == course->history->lead &&
                                     course->history->source == BC_SERIES_ADMISSIONS);
    bc_exits exits = {days, unit->census, entries, counted};
    for (int day = 0; day < BC_WEEK; day++)
        unit->paces[day] = 1;
    if (with_weekdays)
        bc_exits_weekday_paces(&exits, unit->paces);
    unit->scatter = bc_exits_scatter(&exits, unit->paces);
    free(entries);
}

void bc_course_follow(bc_course *course, const bc_history *history, const bc_expert *expert,
                      const bc_fit_options *options)
{
    *course = (bc_course){.history = history};
    for (int unit = 0; unit < BC_CLASSES; unit++)
        course->units[unit].census = usable_census(history, (bc_class)unit);

    const bc_law *law = &expert->stays.laws[history->lead];
    bool with_weekdays = options->weekdays;
    double gain = known_gain(history, &options->arrivals);
    double lag_days = options->arrivals.lag_days;
    course->own = follow_source(history, history->series[history->source], law, with_weekdays);
    course->unrest = unknown_days(history->days);
    for (int t = 0; t < history->days; t++)
        course->unrest[t] = bc_clamp(course->own.trends[t].volatility, LEAST_UNREST, 1);
    if (history->source == BC_SERIES_CASES)
        bc_signal_set_lag(&course->own,
                          isnan(lag_days) ? choose_census_lag(course, expert, gain) : lag_days);
    follow_units(course, expert, gain);
    /* Where most go home on the day they came, no stay is short enough for all who are counted. */
    if (history->level != 'A' && may_reconcile(history, &options->arrivals) && course->gain_fixed &&
        bc_reservoir_is_shortest(course->units[history->lead].reservoir))
        follow_units(course, expert, NAN);
    for (int unit = 0; unit < BC_CLASSES; unit++) /* a law that is given is taken as it is */
        follow_exits(course, (bc_class)unit, with_weekdays && !expert->law_fixed[unit]);

    if (history->region)
        course->region = follow_source(history, history->region, law, with_weekdays);
    if (history->source == BC_SERIES_ADMISSIONS && history->series[BC_SERIES_CASES])
        follow_cases(course, lag_days);
    if (!course->gain_fixed && history->series[history->lead])
        follow_implied(course);
}

void bc_course_free(bc_course *course)
{
    for (int unit = 0; unit < BC_CLASSES; unit++) {
        free_unit(&course->units[unit]);
        free(course->units[unit].census);
    }
    bc_signal_free(&course->own);
    bc_signal_free(&course->region);
    bc_signal_free(&course->cases);
    bc_signal_free(&course->implied);
    free(course->case_ratios);
    free(course->unrest);
}

bc_stays bc_course_stays(const bc_course *course, const bc_expert *expert)
{
    bc_stays stays = expert->stays;
    const bc_reservoir *ward = course->units[BC_WARD].reservoir;
    double stretch = exp(bc_reservoir_on(ward, course->history->days - 1)->log_stretch);
    for (int stage = 0; stage < BC_STAGES; stage++)
        if (!expert->law_fixed[stage])
            stays.laws[stage] = stage < BC_CLASSES
                                    ? bc_reservoir_law(course->units[stage].reservoir)
                                    : bc_law_scaled(&stays.laws[stage], stretch);
    return stays;
}

double bc_course_unit_gain(const bc_course *course, bc_class unit, int day)
{
    const bc_unit_course *own = &course->units[unit];
    return bc_reservoir_on(own->reservoir, day)->gain * (own->shares ? own->shares[day].ratio : 1);
}

double bc_course_weekday(const bc_course *course, int today, int day)
{
    bool real = course->history->source == BC_SERIES_ADMISSIONS; /* and not of the reporting */
    return real ? course->own.trends[today].weekday[day % BC_WEEK] : 1;
}

bc_response bc_course_response(const bc_course *course, bc_class unit, int day, int ahead,
                               double stretch_by)
{
    const bc_unit_course *own = &course->units[unit];
    double log_stretch = bc_reservoir_on(own->reservoir, day)->log_stretch + stretch_by;
    double gain = bc_course_unit_gain(course, unit, day);
    bc_kernel survival = bc_reservoir_survival(own->reservoir, log_stretch);
    bc_response response = {.kept = own->census[day] *
                                    bc_reservoir_remaining(own->reservoir, &survival, day, ahead)};
    for (int h = 1; h <= ahead; h++) {
        response.per_flow[h - 1] = gain * bc_course_weekday(course, day, day + h) *
                                   bc_kernel_apply(&own->entry, survival.at, ahead - h, 0);
        response.pipeline +=
            gain * survival.at[ahead - h] *
            bc_kernel_left(&own->entry, course->own.flow, day, h, course->flow_before);
    }
    return response;
}
