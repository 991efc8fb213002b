#include "fit/admissions.h"

#include "fit/arrivals/wave.h"
#include "stats/scalar.h"

#include <stdlib.h>

/* Admissions that must be scaled by more than this are not merely incomplete. */
static const double ODD_RATIO = 2;

const char *bc_arrivals_model_name(const bc_arrivals_options *options)
{
    static const char *const names[] = {"auto", "trend", NULL, "constant", "file"};
    return options->model == BC_ARRIVALS_CURVE ? bc_growth_names[options->curve]
                                               : names[options->model];
}

/* The count that stands until the first one in the horizon: the last before it, or else that. */
static double opening_count(const bc_snapshot *file, bc_day as_of)
{
    const double *counts = file->series[BC_SERIES_ADMISSIONS];
    double opening = NAN;
    for (int t = 0; t < file->days; t++)
        if (counts[t] >= 0 && (isnan(opening) || file->first_day + t <= as_of))
            opening = counts[t];
    return opening;
}

static bool read_expected(const bc_fit_input *input, int days, double *admissions,
                          bc_strings *warnings, bc_error *error)
{
    const bc_snapshot *file = input->expected;
    if (!file)
        return bc_fail(error, BC_USAGE, "arrivals.model=file needs arrivals.file");
    bc_snapshot *counted = bc_snapshot_cut(file, file->as_of);
    int covered = 0;
    double latest = opening_count(counted, input->site->as_of);
    for (int h = 0; h < days; h++) {
        int index = input->site->as_of + 1 + h - file->first_day;
        double given = index >= 0 && index < counted->days
                           ? counted->series[BC_SERIES_ADMISSIONS][index]
                           : NAN;
        covered += given >= 0;
        latest = given >= 0 ? given : latest;
        admissions[h] = given >= 0 || !file->stay_count ? latest : 0;
    }
    bc_snapshot_free(counted);
    if (covered == 0)
        return bc_fail(error, BC_BAD_DATA,
                       "arrivals.file has no admissions in the %d days after %s", days,
                       bc_date_format(input->site->as_of).text);
    if (covered < days)
        bc_strings_add(
            warnings, "arrivals.file covers %d of the %d days: %s", covered, days,
            file->stay_count
                ? "nobody is admitted on the others"
                : "each of the others repeats the last count before it, or else the first");
    return true;
}

bool bc_arrivals_given(const bc_fit_input *input, int days, double *admissions,
                       bc_findings *findings, bc_error *error)
{
    const bc_arrivals_options *options = &input->options->arrivals;
    bc_parameter_describe(bc_findings_add(findings, "arrivals", "model", NAN, "setting"), "%s",
                          bc_arrivals_model_name(options));
    if (options->model == BC_ARRIVALS_FILE)
        return read_expected(input, days, admissions, &findings->warnings, error);
    double rate = options->rate;
    if (isnan(rate))
        return bc_fail(error, BC_USAGE, "arrivals.model=constant needs arrivals.rate");
    for (int h = 0; h < days; h++)
        admissions[h] = rate;
    bc_findings_add(findings, "arrivals", "rate", rate, "setting");
    return true;
}

static void add_fitted(bc_findings *findings, const char *name, double value)
{
    bc_findings_add(findings, "arrivals", name, value, "fitted");
}

static void add_date(bc_findings *findings, const char *name, const bc_history *history, double day)
{
    bc_parameter_describe(
        bc_findings_add(findings, "arrivals", name, NAN, "fitted"), "%s",
        bc_date_format(history->first_day + (int)lround(bc_clamp(day, -1e5, 1e5))).text);
}

static void report_curve(const bc_ensemble *ensemble, bc_findings *findings)
{
    const bc_history *history = ensemble->inflow->history;
    const char *name = bc_growth_names[ensemble->curve];
    bc_growth curve;
    if (!bc_ensemble_curve(ensemble, history->days - 1, &curve)) {
        bc_strings_add(&findings->warnings, "the %s curve %s, and the trend is used instead%s",
                       name, curve.final_size > 0 ? "runs away" : "cannot be fitted yet",
                       curve.final_size > 0 ? "; arrivals.final_size would hold it" : "");
        return;
    }
    if (ensemble->final_size < curve.total)
        bc_strings_add(&findings->warnings, "arrivals.final_size is below the %.0f counted already",
                       curve.total);
    else if (bc_growth_fits_badly(&curve))
        bc_strings_add(&findings->warnings,
                       "one %s curve fits these counts badly; is there more than one wave?", name);
    bc_parameter *size = bc_findings_add(findings, "arrivals", "final_size", curve.final_size,
                                         isnan(ensemble->final_size) ? "fitted" : "setting");
    size->count = curve.days;
    add_fitted(findings, "peak_rate", bc_growth_peak_rate(&curve));
    add_fitted(findings, "lambda_days", bc_growth_lag_days(&curve));
    add_date(findings, "peak", history, curve.first + curve.inflection_day);
    add_fitted(findings, "mae", curve.mae);
}

static void report_members(const bc_ensemble *ensemble, const bc_projections *projections,
                           bc_findings *findings)
{
    double weights[BC_MEMBERS] = {0};
    for (int member = 0; member < BC_MEMBERS; member++)
        weights[projections->spoke[member] ? member : BC_MEMBER_TREND] += ensemble->weights[member];
    for (int member = 0; member < BC_MEMBERS; member++) {
        if (weights[member] == 0)
            continue;
        const char *name = member == BC_MEMBER_CURVE  ? bc_growth_names[ensemble->curve]
                           : member == BC_MEMBER_WAVE ? "gompertz"
                                                      : bc_member_names[member];
        char *key = bc_format("weight.%s", name);
        bc_parameter_describe(bc_findings_add(findings, "arrivals", key, weights[member], "expert"),
                              "%.3g a day in a week", projections->flows[member][BC_WEEK - 1]);
        free(key);
    }

    const bc_inflow *inflow = ensemble->inflow;
    int today = inflow->history->days - 1;
    bc_wave wave;
    if (weights[BC_MEMBER_WAVE] > 0 && bc_wave_fit(&inflow->own, today, &wave)) {
        add_date(findings, "wave_start", inflow->history, wave.first);
        add_fitted(findings, "wave_growth_per_day", wave.growth_per_day);
        add_fitted(findings, "wave_decay_per_day", wave.decay_per_day);
    }
    if (ensemble->weights[BC_MEMBER_CURVE] > 0)
        report_curve(ensemble, findings);
}

static void report_source(const bc_inflow *inflow, const bc_stay_estimate *estimate,
                          const bc_arrivals_options *options, bc_findings *findings)
{
    const bc_history *history = inflow->history;
    const bc_trend *now = &inflow->own.trends[history->days - 1];
    const char *source =
        history->source < BC_SERIES_ADMISSIONS ? "census" : bc_series_names[history->source];
    bc_parameter_describe(bc_findings_add(findings, "arrivals", "model", NAN, "setting"), "%s",
                          bc_arrivals_model_name(options));
    bc_parameter_describe(bc_findings_add(findings, "arrivals", "source", NAN, "data"), "%s",
                          source);
    add_fitted(findings, "rate", now->rate);
    add_fitted(findings, "growth_per_day", now->drift.today.slope);
    add_fitted(findings, "steadiness", now->steadiness);

    if (history->source == BC_SERIES_CASES) {
        bc_findings_add(findings, "arrivals", "lag_days", inflow->own.lag_days,
                        isnan(options->lag_days) ? "expert" : "setting");
        double share = options->geographic_factor;
        bc_findings_add(findings, "arrivals", "geographic_factor", share, "setting");
        bc_findings_add(findings, "arrivals", "hospital_factor", estimate->ratio / share,
                        inflow->ratio_fixed ? "setting" : "counts");
    } else if (!inflow->ratio_fixed) {
        bc_findings_add(findings, "arrivals", "entries_per_admission", estimate->ratio, "counts");
        if (fabs(log(estimate->ratio)) > log(ODD_RATIO))
            bc_strings_add(&findings->warnings,
                           "to explain the census, each recorded admission counts as %.2g, in the "
                           "forecast's admissions too; see arrivals.reconcile",
                           estimate->ratio);
    }
    if (now->rate == 0)
        bc_strings_add(&findings->warnings, "the %s show%s no admissions, so none are forecast",
                       source, history->source < BC_SERIES_ADMISSIONS ? "s" : "");
}

void bc_arrivals_report(const bc_ensemble *ensemble, const bc_stay_estimate *estimate,
                        const bc_arrivals_options *options, bc_findings *findings)
{
    bc_projections projections;
    bc_ensemble_project(ensemble, ensemble->inflow->history->days - 1, BC_WEEK, &projections);
    report_source(ensemble->inflow, estimate, options, findings);
    report_members(ensemble, &projections, findings);
}
