#include "fit/fit.h"

#include "fit/admissions.h"
#include "fit/bands/recurrence.h"
#include "fit/choice.h"
#include "fit/describe.h"
#include "fit/start.h"
#include "fit/steer.h"
#include "history/suspect.h"
#include "multistate/multistate.h"
#include "stats/scalar.h"

#include <stdlib.h>
#include <string.h>

bool bc_fit_possible(const bc_snapshot *site, const bc_fit_options *options)
{
    if (site->stay_count > 0)
        return true;
    for (int series = 0; series <= BC_SERIES_ADMISSIONS; series++)
        if (bc_snapshot_has(site, (bc_series)series))
            return true;
    return !isnan(options->arrivals.hospital_factor);
}

static void read_hours(const double shares[BC_HOURS], bc_stay_estimate *estimate)
{
    double mean_hour = 0;
    for (int hour = 0; hour < BC_HOURS; hour++)
        mean_hour += shares[hour] * (hour + 0.5);
    estimate->at_any_hour = mean_hour == 0;
    if (!estimate->at_any_hour)
        estimate->first_night_days = 1 - mean_hour / BC_HOURS;
}

/* Whether the forecast hangs on the parametric stays. It does not where patients follow another
 * model, or where a census alone is steered to its level. */
static bool stays_matter(const bc_workings *w, const bc_fit *fit)
{
    bool steered =
        fit->level == 'D' && bc_census_reversion(&w->census, fit->lead, w->recent.days - 1) > 0.5;
    return !fit->model.paths && !w->input->options->stays.by_unit && !steered;
}

/* Whether daily counts know of days before the patient rows. What the rows cannot tell yet is then
 * taken from them, and not from the expert. */
static bool counts_come_first(const bc_history *history, const bc_snapshot *site)
{
    int eve = BC_MIN(site->rows_from - history->first_day, history->days) - 1;
    return bc_series_last_known(history->series[history->lead], eve) >= 0;
}

static void fit_stays(bc_workings *w, bc_fit *fit)
{
    const bc_fit_input *input = w->input;
    bc_stay_estimate by_counts = w->estimate = bc_stay_estimate_assume(&w->expert);
    bc_stay_estimate_from_counts(&by_counts, &w->expert, &w->inflow);
    if (fit->level != 'A' || counts_come_first(&w->recent, input->site))
        w->estimate = by_counts;
    w->estimate.ratio = by_counts.ratio;
    read_hours(input->options->arrivals.hour_shares, &w->estimate);

    bc_strings unheard = {0}, *warnings = stays_matter(w, fit) ? &fit->findings.warnings : &unheard;
    if (fit->level == 'A')
        bc_stay_estimate_from_rows(&w->estimate, &w->expert, &w->inflow, input, &fit->findings,
                                   warnings);
    fit->model.stays = w->estimate.stays;
    fit->model.start =
        fit->level == 'A' ? bc_start_from_rows(input->site, &w->estimate, warnings)
                          : bc_start_from_counts(&w->inflow, &w->estimate, &fit->findings.warnings);
    bc_strings_free(&unheard);
}

static void scale_by_paths(const bc_paths *paths, int days, double *admissions)
{
    for (int h = 0; paths && h < days; h++)
        admissions[h] *= bc_paths_arrival_factor(paths, h + 1);
}

/* Projects the admissions, and sets the paces so that `model` follows the expected census. */
static void steer_world(const bc_workings *w, const bc_model *model, bc_outlook *outlook)
{
    enum { SPARE_DAYS = 56 }; /* for a fast pace to run into */
    int days = outlook->horizon_days, today = w->recent.days - 1;
    double *admissions = outlook->central.admissions, plain[BC_MAX_HORIZON];
    bc_ensemble_flow(&w->ensemble, today, days, plain);
    for (int h = 0; h < days; h++)
        plain[h] *= w->estimate.ratio;

    scale_by_paths(model->paths, days, plain);

    bool counted = w->recent.source == BC_SERIES_ADMISSIONS;
    const bc_calendar_model *calendar = counted ? w->calendars.own[BC_SERIES_ADMISSIONS] : NULL;
    for (int h = 0; h < days; h++)
        admissions[h] =
            plain[h] * exp(bc_calendar_effect(calendar, model->as_of, model->as_of + 1 + h));

    double by_admissions = !counted ? 0.5 : w->inflow.ratio_fixed ? NAN : 0;
    bc_occupancy occupancy[BC_CLASSES];
    bc_occupancy_of_model(model, days + SPARE_DAYS, occupancy);
    for (int unit = 0; unit < BC_CLASSES; unit++) {
        for (int h = 0; h < days; h++) {
            outlook->central.pace[unit][h] = 1;
            outlook->census[unit][h] = NAN;
        }
        if (!w->recent.series[unit] || w->expert.law_fixed[unit]) /* a given law is kept as it is */
            continue;
        bc_census_expect(&w->census, (bc_class)unit, today, &occupancy[unit], plain, days,
                         outlook->census[unit], NULL);
        if (unit == (int)w->recent.lead)
            bc_steer(&occupancy[unit], outlook->census[unit], days, by_admissions, admissions,
                     outlook->central.pace[unit]);
        else
            bc_steer_beside(&occupancy[unit], outlook->census[unit], days, admissions,
                            outlook->central.pace[BC_WARD],
                            bc_law_mean(&model->stays.laws[BC_STAGE_ICU]),
                            outlook->central.pace[unit]);
    }
    for (int h = 0; model->paths && h < days; h++)
        admissions[h] /= bc_paths_arrival_factor(model->paths, h + 1);
}

/* The steering is done for today's patients, lest it undo a scenario's change of case mix. */
static void fit_world(const bc_workings *w, bc_fit *fit)
{
    bc_multistate_options options = w->input->options->multistate;
    if (!bc_casemix_changed(&options.casemix)) {
        steer_world(w, &fit->model, &fit->model.outlook);
        return;
    }
    options.casemix = (bc_casemix_options){.recent_days = options.casemix.recent_days};
    bc_findings unseen = {0};
    bc_model *unchanged = bc_copy(&fit->model, 1, sizeof *unchanged);
    unchanged->paths = bc_paths_fit(w->input->site, NULL, &options, &unseen, &(bc_error){0});
    steer_world(w, unchanged, &fit->model.outlook);
    bc_paths_free(unchanged->paths);
    free(unchanged);
    bc_findings_free(&unseen);
}

/* Hindcasts are most of a fit's work, and only bands and a reverting level need them. */
static bc_calibration calibrate(bc_workings *w, bc_fit *fit)
{
    if (!fit->model.outlook.uncertain && !w->levels[BC_WARD] && !w->levels[BC_ICU])
        return (bc_calibration){0};
    bc_ensemble in_use = bc_ensemble_in_use(&w->ensemble);
    bc_census_model model = w->census;
    model.ensemble = &in_use;
    bc_calibration calibration = bc_calibrate(&model, fit->misses);
    memcpy(w->census.level_weights, calibration.level_weights, sizeof calibration.level_weights);
    return calibration;
}

/* Like the reverting level, they are no part of a model that the user names. */
static void recall_waves(const bc_workings *w, bc_fit *fit)
{
    if (w->input->options->arrivals.model != BC_ARRIVALS_AUTO)
        return;
    bc_earlier_waves *waves = &fit->model.outlook.earlier_waves;
    *waves = bc_earlier_waves_find(&w->history, bc_law_mean(&fit->model.stays.laws[fit->lead]));
    if (waves->count)
        bc_findings_add(&fit->findings, "bands", "wave_chance", waves->chance, "earlier years");
}

static void fit_bands(const bc_workings *w, bc_calibration calibration, bc_fit *fit)
{
    bc_spread *spread = &fit->model.outlook.spread;
    int today = w->recent.days - 1;
    *spread = bc_hindcast_spread(&w->inflow, today, &w->estimate.errors, calibration.widths);
    spread->start_beds = bc_start_sd(&w->recent, &fit->model);
    if (bc_arrivals_are_given(&w->input->options->arrivals))
        spread->admissions = (bc_drift){0};

    const char *source = calibration.outcomes ? "past errors" : "expert";
    bc_findings_add(&fit->findings, "bands", "width.admissions",
                    calibration.widths[fit->lead].drift, source)
        ->count = calibration.outcomes;
    for (int unit = 0; unit < BC_CLASSES; unit++) {
        const struct {
            const char *name;
            double value;
        } shown[] = {{"width", calibration.widths[unit].drift},
                     {"scatter", spread->daily_pace[unit]},
                     {"pull", spread->pull[unit]},
                     {"reversion", bc_census_reversion(&w->census, (bc_class)unit, today)}};
        for (size_t i = 0; i < BC_COUNT(shown); i++) {
            char *name = bc_format("%s.%s", shown[i].name, bc_class_names[unit]);
            bc_findings_add(&fit->findings, "bands", name, shown[i].value, source);
            free(name);
        }
    }
}

static bool fit_model(bc_workings *w, bc_fit *fit, bc_error *error)
{
    const bc_fit_options *options = w->input->options;
    bc_outlook *outlook = &fit->model.outlook;
    fit->level = w->recent.level;
    fit->source = w->recent.source;
    fit->lead = w->recent.lead;
    if (!bc_fit_paths(w->input, fit, error))
        return false;
    bc_calibration calibration = calibrate(w, fit);
    fit_stays(w, fit);
    fit_world(w, fit);

    /* What the user gives takes its place after the steering, which would make up for it. */
    if (!bc_arrivals_are_given(&options->arrivals))
        bc_arrivals_report(&w->ensemble, &w->estimate, &options->arrivals, &fit->findings);
    else if (!bc_arrivals_given(w->input, outlook->horizon_days, outlook->central.admissions,
                                &fit->findings, error))
        return false;
    if (fit->lead != BC_ICU)
        bc_stay_estimate_override(&w->estimate, &options->stays);
    outlook->central.branches = fit->model.stays.branches = w->estimate.stays.branches;
    memcpy(outlook->hour_shares, options->arrivals.hour_shares, sizeof outlook->hour_shares);

    if (outlook->uncertain) {
        fit_bands(w, calibration, fit);
        recall_waves(w, fit);
    }
    bc_describe_calendar(w, fit);
    bc_describe_past(w, fit);
    scale_by_paths(fit->model.paths, outlook->horizon_days, outlook->central.admissions);
    bc_stay_estimate_report(&w->estimate, &fit->findings);
    if (stays_matter(w, fit))
        bc_stay_estimate_warn(&w->estimate, fit->level, &fit->findings.warnings);
    bc_parameter_describe(bc_findings_add(&fit->findings, "stays", "model", NAN, "setting"), "%s",
                          fit->model.paths ? "multistate" : "parametric");
    return true;
}

bool bc_fit_site(const bc_fit_input *input, bc_fit *fit, bc_error *error)
{
    const bc_fit_options *options = input->options;
    *fit = (bc_fit){.model = {.as_of = input->site->as_of,
                              .outlook = {
                                  .horizon_days = options->horizon_days,
                                  .uncertain = options->uncertain,
                              }}};
    if (!bc_fit_possible(input->site, options))
        return bc_fail(error, BC_BAD_DATA,
                       "there is no census and there are no admissions by %s; to forecast from "
                       "cases alone, set arrivals.hospital_factor",
                       bc_date_format(input->site->as_of).text);
    bc_suspect_counts(input->site, &fit->findings.warnings);
    bc_workings w;
    bool ok =
        bc_workings_follow(&w, input, &fit->findings.warnings, error) && fit_model(&w, fit, error);
    bc_workings_free(&w);
    return ok;
}

void bc_fit_free(bc_fit *fit)
{
    bc_paths_free(fit->model.paths);
    free(fit->model.start.cohorts);
    bc_findings_free(&fit->findings);
}
