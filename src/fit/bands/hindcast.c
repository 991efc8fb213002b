#include "fit/bands/hindcast.h"

#include "stats/scalar.h"

const int bc_lead_days[] = {7, 14};

/* How far things usually turn out from their recent selves, as standard deviations of logs. */
static const double PACE_SD = 0.1;
static const double ICU_PACE_SD = 0.07;
static const double ICU_SHARE_SD = 0.12;
/* A longer stay goes with a smaller gain, so their errors partly cancel in the census. */
static const double FIT_ERROR_SHARE = 0.4;

/* Growth is less sure than decline: the log of the width rises by this times the daily growth. */
static const double WIDTH_BY_GROWTH = 2;

static const double WIDEST_LEVEL_SD = 0.5;

static const bc_widths usual = {1, {1, 1}};

bc_fit_errors bc_hindcast_fit_errors(const bc_course *course, int day)
{
    const bc_unit_course *icu = &course->units[BC_ICU];
    bc_fit_errors errors = {.branches = {.p_direct = 0.4, .p_step_down = 0.4}};
    for (int unit = 0; unit < BC_CLASSES; unit++)
        errors.stay[unit] =
            FIT_ERROR_SHARE * bc_reservoir_on(course->units[unit].reservoir, day)->log_stretch_sd;
    errors.branches.p_icu =
        icu->shares ? icu->shares[day].log_sd
                    : FIT_ERROR_SHARE * bc_reservoir_on(icu->reservoir, day)->log_gain_sd;
    return errors;
}

static bc_drift admissions_drift(const bc_course *course, int day, double width)
{
    bc_drift drift = course->own.trends[day].drift;
    const bc_reservoir *lead = course->units[course->history->lead].reservoir;
    drift.level_variance += bc_square(FIT_ERROR_SHARE * bc_reservoir_on(lead, day)->log_gain_sd);
    if (course->history->source != BC_SERIES_ADMISSIONS) /* the scatter is not of admissions */
        drift.day_sd = fmin(drift.day_sd, 0.15);

    width *= exp(WIDTH_BY_GROWTH * course->own.trends[day].slope);
    /* Where counts are too few to tell today's rate, that doubt is no reason for more. */
    double today = fmin(width, fmax(WIDEST_LEVEL_SD / sqrt(drift.level_variance), 1));
    drift.level_variance *= today * today;
    drift.slope_variance *= today * today;
    drift.covariance *= today * today;
    drift.level_step_sd *= width;
    drift.slope_step_sd *= width;
    return drift;
}

bc_spread bc_hindcast_spread(const bc_course *course, int day, const bc_fit_errors *errors,
                             const bc_widths *widths)
{
    bc_spread spread = {.admissions = admissions_drift(course, day, widths->admissions),
                        .branches = errors->branches};
    for (int unit = 0; unit < BC_CLASSES; unit++) {
        double drift = unit == BC_ICU ? ICU_PACE_SD : PACE_SD;
        spread.pace[unit] =
            hypot(errors->stay[unit], drift * course->unrest[day] * widths->stays[unit]);
        spread.daily_pace[unit] = course->units[unit].scatter;
    }
    spread.branches.p_icu =
        hypot(errors->branches.p_icu, ICU_SHARE_SD * course->unrest[day] * widths->stays[BC_ICU]);
    return spread;
}

/* The variance of the sum of beds[h] times the log rate's error h + 1 days ahead. */
static double drift_variance(const bc_drift *drift, const double *beds, int days)
{
    double by_level = 0, by_slope = 0, variance = 0;
    double burn_out = drift->burn_out * bc_clamp(0.5 + drift->height, 0, 1); /* on average */
    for (int h = days - 1; h >= 0; h--) {
        variance += bc_square(by_slope * drift->slope_step_sd);
        by_level += beds[h];
        variance += bc_square(by_level * drift->level_step_sd);
        by_slope += by_level;
        by_level -= burn_out * by_slope;
        by_slope *= drift->damping;
    }
    return variance + by_level * by_level * drift->level_variance +
           by_slope * by_slope * drift->slope_variance +
           2 * by_level * by_slope * drift->covariance;
}

static double expected_census(const bc_response *response, const double *flow, int ahead)
{
    double census = response->kept + response->pipeline;
    for (int h = 0; h < ahead; h++)
        census += response->per_flow[h] * flow[h];
    return census;
}

typedef struct {
    const bc_course *course;
    int day;
    bc_projections projections;
    double blend[BC_RESPONSE_DAYS];
    bc_spread usual, fixed; /* with widths of 1, and of 0 */
} origin;

static void find_variance(const origin *from, bc_class unit, int ahead, const bc_response *response,
                          bc_hindcast_cell *cell)
{
    const double nudge = 0.1;
    double mean = expected_census(response, from->blend, ahead), scale = bc_square(mean + 1);
    bc_response slower = bc_course_response(from->course, unit, from->day, ahead, nudge);
    double by_pace = bc_square((expected_census(&slower, from->blend, ahead) - mean) / nudge);
    double by_share = unit == BC_ICU && from->course->history->lead != BC_ICU
                          ? bc_square(mean - response->kept)
                          : 0;

    double beds[BC_RESPONSE_DAYS] = {0}, by_days = 0,
           start = from->course->units[unit].census[from->day];
    for (int h = 0; h < ahead; h++) {
        beds[h] = response->per_flow[h] * from->blend[h];
        by_days += bc_square(beds[h] * from->usual.admissions.day_sd);
    }
    double chance = mean - (start > 0 ? bc_square(response->kept) / start : 0);
    double fitted = by_pace * bc_square(from->fixed.pace[unit]) +
                    by_share * bc_square(from->fixed.branches.p_icu);
    double all = by_pace * bc_square(from->usual.pace[unit]) +
                 by_share * bc_square(from->usual.branches.p_icu);
    double scatter = by_pace * bc_square(from->usual.daily_pace[unit] / ahead);
    cell->fixed = (0.1 + chance + by_days + scatter + fitted) / scale;
    cell->from_admissions = drift_variance(&from->usual.admissions, beds, ahead) / scale;
    cell->from_stays = (all - fitted) / scale;
}

static bc_hindcast_cell make_cell(const origin *from, bc_class unit, int ahead)
{
    const double *census = from->course->units[unit].census;
    bc_hindcast_cell cell = {.truth = NAN};
    if (from->day + ahead >= from->course->history->days || isnan(census[from->day]))
        return cell;
    cell.truth = log1p(census[from->day + ahead]);
    bc_response response = bc_course_response(from->course, unit, from->day, ahead, 0);
    for (int member = 0; member < BC_MEMBERS; member++)
        cell.members[member] =
            log1p(expected_census(&response, from->projections.flows[member], ahead));
    find_variance(from, unit, ahead, &response, &cell);
    return cell;
}

bc_hindcast bc_hindcast_make(const bc_ensemble *ensemble, int day)
{
    const bc_course *course = ensemble->course;
    int days = bc_lead_days[BC_LEADS - 1];
    bc_fit_errors errors = bc_hindcast_fit_errors(course, day);
    origin from;
    from.course = course;
    from.day = day;
    from.usual = bc_hindcast_spread(course, day, &errors, &usual);
    from.fixed = bc_hindcast_spread(course, day, &errors, &(bc_widths){0});
    bc_ensemble_project(ensemble, day, days, &from.projections);
    bc_ensemble_blend(&from.projections, ensemble->priors, days, from.blend);

    bc_hindcast hindcast = {.day = day};
    for (int unit = 0; unit < BC_CLASSES; unit++)
        for (int lead = 0; lead < BC_LEADS; lead++)
            hindcast.cells[unit][lead] = make_cell(&from, (bc_class)unit, bc_lead_days[lead]);
    return hindcast;
}

double bc_hindcast_centre(const bc_hindcast_cell *cell, const double *weights)
{
    double centre = 0;
    for (int member = 0; member < BC_MEMBERS; member++)
        centre += weights[member] * cell->members[member];
    return centre;
}

double bc_hindcast_variance(const bc_hindcast_cell *cell, bc_class unit, const bc_widths *widths)
{
    return cell->fixed + cell->from_admissions * bc_square(widths->admissions) +
           cell->from_stays * bc_square(widths->stays[unit]);
}
