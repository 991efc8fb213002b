#include "fit/fit.h"

#include "fit/admissions.h"
#include "fit/start.h"

#include "history/suspect.h"

#include "multistate/multistate.h"
#include "stats/scalar.h"

#include <stdlib.h>
#include <string.h>

/* The steps of one fit, in the order that they build on each other. */
typedef struct {
    const bc_fit_input *input;
    bc_history history;
    bc_expert expert;
    bc_course course;
    bc_stay_estimate estimate;
    bc_ensemble ensemble;
    bc_lessons lessons;
} workings;

bool bc_fit_possible(const bc_snapshot *site, const bc_fit_options *options)
{
    if (site->stay_count > 0)
        return true;
    for (int series = 0; series <= BC_SERIES_ADMISSIONS; series++)
        if (bc_snapshot_has(site, (bc_series)series))
            return true;
    return !isnan(options->arrivals.hospital_factor);
}

/* The part of a day that the first night takes. */
static double first_night_days(const double shares[BC_HOURS])
{
    double days = 1;
    for (int hour = 0; hour < BC_HOURS; hour++)
        days -= shares[hour] * (hour + 0.5) / BC_HOURS;
    return days < 1 ? days : 0.5;
}

static void fit_stays(workings *w, bc_fit *fit)
{
    const bc_fit_input *input = w->input;
    bc_stay_estimate by_counts = w->estimate = bc_stay_estimate_assume(&w->expert);
    bc_stay_estimate_from_counts(&by_counts, &w->expert, &w->course);
    if (fit->level != 'A')
        w->estimate = by_counts;
    w->estimate.gain = by_counts.gain;
    w->estimate.first_night_days = first_night_days(input->options->arrivals.hour_shares);
    if (fit->level == 'A')
        bc_stay_estimate_from_rows(&w->estimate, &w->expert, &w->course, input, &fit->findings);
    if (w->history.lead != BC_ICU)
        bc_stay_estimate_override(&w->estimate, &input->options->stays);
    fit->model.stays = w->estimate.stays;
    fit->model.start =
        fit->level == 'A' ? bc_start_from_rows(input->site, &w->estimate, &fit->findings.warnings)
                          : bc_start_from_counts(&w->course, &w->estimate, &fit->findings.warnings);
}

/* Patients who came in the incomplete days but have no row yet are not in the starting census.
 * They join the first day's admissions. */
static void add_unreported(const workings *w, bc_fit *fit)
{
    const bc_snapshot *site = w->input->site;
    double missing = 0;
    for (int ago = 0; ago < BC_MIN(w->history.incomplete_days, site->days); ago++)
        missing += (w->estimate.gain * w->course.own.flow[w->history.days - 1 - ago] -
                    site->series[BC_SERIES_ADMISSIONS][site->days - 1 - ago]) *
                   bc_law_survival(&w->estimate.stays.laws[BC_STAGE_WARD], ago + 1);
    fit->model.outlook.central.admissions[0] += fmax(missing, 0);
}

static bool fit_arrivals(workings *w, bc_fit *fit, bc_error *error)
{
    const bc_arrivals_options *options = &w->input->options->arrivals;
    bc_outlook *outlook = &fit->model.outlook;
    w->ensemble = bc_ensemble_choose(&w->course, options);
    bool learns = outlook->uncertain || options->model == BC_ARRIVALS_AUTO;
    bc_ensemble in_use = bc_ensemble_in_use(&w->ensemble);
    w->lessons = learns ? bc_lessons_for_today(&in_use, fit->misses) : bc_lessons_none(&in_use);
    if (bc_arrivals_are_given(options))
        return bc_arrivals_given(w->input, outlook->horizon_days, outlook->central.admissions,
                                 &fit->findings, error);
    bc_arrivals_project(&w->ensemble, &w->lessons, &w->estimate, options, outlook->horizon_days,
                        outlook->central.admissions, &fit->findings);
    if (fit->level == 'A')
        add_unreported(w, fit);
    return true;
}

static void fit_bands(const workings *w, bc_fit *fit)
{
    const bc_widths *widths = &w->lessons.widths;
    bc_spread *spread = &fit->model.outlook.spread;
    *spread = bc_hindcast_spread(&w->course, w->history.days - 1, &w->estimate.errors, widths);
    if (bc_arrivals_are_given(&w->input->options->arrivals))
        spread->admissions = (bc_drift){0};

    const char *source = w->lessons.hindcasts ? "past errors" : "expert";
    bc_findings_add(&fit->findings, "bands", "width.admissions", widths->admissions, source)
        ->count = w->lessons.hindcasts;
    bc_findings_add(&fit->findings, "bands", "width.ward", widths->stays[BC_WARD], source);
    bc_findings_add(&fit->findings, "bands", "width.icu", widths->stays[BC_ICU], source);
    bc_findings_add(&fit->findings, "bands", "scatter.ward", spread->daily_pace[BC_WARD], "counts");
    bc_findings_add(&fit->findings, "bands", "scatter.icu", spread->daily_pace[BC_ICU], "counts");
}

static void add_traces(const workings *w, bc_fit *fit)
{
    const bc_history *history = &w->history;
    const bc_outlook *outlook = &fit->model.outlook;
    int past = BC_MIN(history->days, BC_TRACE_DAYS), first = history->days - past;
    for (int unit = 0; unit < BC_CLASSES; unit++) {
        bc_trace *trace =
            bc_findings_add_trace(&fit->findings, bc_class_names[unit], 1 - past, past);
        for (int i = 0; history->series[unit] && i < past; i++)
            trace->observed[i] = history->series[unit][first + i];
    }

    /* Drawn in the units that were counted, and with the weekdays evened out of the past. */
    bool cases =
        history->source == BC_SERIES_CASES && !bc_arrivals_are_given(&w->input->options->arrivals);
    const double *counts = history->series[cases ? BC_SERIES_CASES : BC_SERIES_ADMISSIONS];
    double gain = bc_arrivals_are_given(&w->input->options->arrivals) ? 1 : w->estimate.gain;
    bc_trace *trace = bc_findings_add_trace(&fit->findings, cases ? "cases" : "admissions",
                                            1 - past, past + outlook->horizon_days);
    for (int i = 0; i < past; i++) {
        trace->observed[i] = counts ? counts[first + i] : NAN;
        if (cases || history->source != BC_SERIES_CASES)
            trace->fitted[i] = w->course.own.trends[first + i].rate;
    }
    for (int h = 0; h < outlook->horizon_days; h++)
        trace->fitted[past + h] = outlook->central.admissions[h] / gain;
}

/* Weekdays, and what a scenario changes. */
static void finish_world(const workings *w, bc_fit *fit)
{
    const bc_arrivals_options *arrivals = &w->input->options->arrivals;
    bc_outlook *outlook = &fit->model.outlook;
    bc_day from = arrivals->factor_from == BC_NO_DAY ? fit->model.as_of : arrivals->factor_from;
    double more = arrivals->factor, longer = w->input->options->stays.factor;
    memcpy(outlook->hour_shares, arrivals->hour_shares, sizeof outlook->hour_shares);
    outlook->central.branches = fit->model.stays.branches;
    for (int h = 0; h < outlook->horizon_days; h++) {
        outlook->central.admissions[h] *= fit->model.as_of + 1 + h >= from ? more : 1;
        for (int unit = 0; unit < BC_CLASSES; unit++)
            outlook->central.pace[unit][h] =
                bc_clamp(w->course.units[unit].paces[(w->history.days + h) % BC_WEEK] / longer,
                         BC_SLOWEST_PACE, BC_FASTEST_PACE);
    }
}

bool bc_stays_are_set(const bc_stays_options *options)
{
    const bc_branches *set = &options->branches;
    bool any = !isnan(set->p_icu) || !isnan(set->p_direct) || !isnan(set->p_step_down);
    for (int stage = 0; stage < BC_STAGES; stage++)
        any = any || options->laws[stage].fixed != BC_LAW_OPEN;
    return any;
}

/* Puts the multistate model in the place of the parametric one, where it is wanted. */
static bool fit_paths(const bc_fit_input *input, bc_fit *fit, bc_error *error)
{
    const bc_fit_options *options = input->options;
    bc_stay_model wanted = options->stays.model;
    bool for_mix = bc_casemix_changed(&options->multistate.casemix);
    bool needed = for_mix || wanted == BC_STAY_MODEL_MULTISTATE;
    if (needed && (fit->level != 'A' || wanted == BC_STAY_MODEL_PARAMETRIC))
        return bc_fail(error, BC_USAGE, "%s needs patient rows (level A)%s",
                       for_mix ? "a change of case mix" : "stays.model=multistate",
                       for_mix ? " and the multistate model" : "");
    if (!needed && (wanted || fit->level != 'A' || bc_stays_are_set(&options->stays) ||
                    !bc_multistate_suits(input->site)))
        return true;

    const bc_snapshot *expected =
        input->expected && input->expected->stay_count ? input->expected : NULL;

    bc_paths *paths =
        bc_paths_fit(input->site, expected, &options->multistate, &fit->findings, error);
    if (!paths && (needed || error->kind != BC_BAD_DATA))
        return false;
    if (!paths)
        bc_strings_add(&fit->findings.warnings, "the parametric model is used: %s", error->message);
    if (paths && bc_stays_are_set(&options->stays))
        bc_strings_add(&fit->findings.warnings,
                       "the multistate model takes no notice of set stays or branch probabilities");
    for (int h = 0; paths && h < fit->model.outlook.horizon_days; h++)
        fit->model.outlook.central.admissions[h] *= bc_paths_arrival_factor(paths, h + 1);
    fit->model.paths = paths;
    return true;
}

static bool fit_history(workings *w, bc_fit *fit, bc_error *error)
{
    const bc_fit_options *options = w->input->options;
    fit->level = w->history.level;
    fit->source = w->history.source;
    fit->lead = w->history.lead;
    w->expert = bc_expert_read(&options->stays, &w->history);
    bc_course_follow(&w->course, &w->history, &w->expert, options);
    fit_stays(w, fit);
    if (!fit_arrivals(w, fit, error))
        return false;
    if (fit->model.outlook.uncertain)
        fit_bands(w, fit);
    finish_world(w, fit);
    add_traces(w, fit);
    bc_stay_estimate_report(&w->estimate, fit->level, &fit->findings);
    int model = fit->findings.parameter_count;
    bc_findings_add(&fit->findings, "stays", "model", NAN, "setting");
    if (!fit_paths(w->input, fit, error))
        return false;
    bc_parameter_describe(&fit->findings.parameters[model], "%s",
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
    workings w = {.input = input};
    bc_history_input known = {input->site, input->region, input->source};
    bool ok =
        bc_history_read(&w.history, &known, &options->history, &fit->findings.warnings, error) &&
        fit_history(&w, fit, error);
    bc_course_free(&w.course);
    bc_history_free(&w.history);
    return ok;
}

void bc_fit_free(bc_fit *fit)
{
    bc_paths_free(fit->model.paths);
    free(fit->model.start.cohorts);
    bc_findings_free(&fit->findings);
}
