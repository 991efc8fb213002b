/* From a loaded subject and a day to a run. */
#include "jobs/subject.h"

#include "base/clock.h"
#include "history/nowcast.h"
#include "jobs/engine_options.h"
#include "jobs/unheeded.h"

#include <math.h>
#include <stdlib.h>

/* A small site's export may well end a few days before it was cut. */
enum { MOST_DAYS_PAST_DATA = 7 };

/* No model is fitted to them, but they are drawn beside those that are forecast. */
static void trace_discharges(const bc_snapshot *site, bc_findings *findings)
{
    int days = BC_MIN(site->days, BC_TRACE_DAYS);
    if (!bc_snapshot_has(site, BC_SERIES_DISCHARGES))
        return;
    bc_trace *trace = bc_findings_add_trace(findings, "discharges", 1 - days, days);
    for (int i = 0; i < days; i++)
        trace->observed[i] = site->series[BC_SERIES_DISCHARGES][site->days - days + i];
}

bool bc_subject_fit(const bc_subject *subject, int member, bc_day as_of, bc_fit *fit,
                    bc_error *error)
{
    const bc_member_site *own = &subject->members[member];
    const bc_snapshot *history = own->history;
    *fit = (bc_fit){0};
    if (as_of < history->first_day || as_of - history->as_of > MOST_DAYS_PAST_DATA)
        return bc_fail(error, BC_BAD_DATA, "cannot forecast from %s: the data runs from %s to %s",
                       bc_date_format(as_of).text, bc_date_format(history->first_day).text,
                       bc_date_format(history->as_of).text);
    if (own->source && as_of < own->source->first_day)
        return bc_fail(error, BC_BAD_DATA, "arrivals.source_site: %s has no data by %s",
                       own->source->site, bc_date_format(as_of).text);

    bool shares = bc_settings_on(own->settings, "arrivals.share_growth");
    const bc_snapshot *region = shares ? bc_inputs_region(subject->inputs, as_of) : NULL;
    int incomplete = bc_settings_int(own->settings, "arrivals.incomplete_days");
    bc_delay delay = {0};
    bc_snapshot *site = bc_nowcast(history, &own->past, as_of, incomplete, &delay);
    bc_snapshot *source =
        own->source ? bc_nowcast(own->source, &own->source_past, as_of, incomplete, NULL) : NULL;
    bc_snapshot *raised = region && incomplete
                              ? bc_nowcast(region, &(bc_past_exports){0}, as_of, incomplete, NULL)
                              : NULL;
    bc_fit_input input = {site, raised ? raised : region, source, own->expected, &own->options};
    bool ok = bc_fit_site(&input, fit, error);
    bc_findings_take(&fit->findings, &delay.findings);
    if (ok)
        bc_warn_of_unheeded(&input, own->settings, own->baseline, fit);
    trace_discharges(site, &fit->findings);
    if (as_of > history->as_of && site->stay_count > 0)
        bc_strings_add(&fit->findings.warnings,
                       "the data ends on %s: it is assumed that nobody has come or gone since",
                       bc_date_format(history->as_of).text);
    bc_snapshot_free(raised);
    bc_snapshot_free(source);
    bc_snapshot_free(site);
    return ok;
}

/* The members' past census, summed over the days that all of them have. */
static void sum_traces(const bc_fit *fits, int count, const char *name, bc_findings *findings)
{
    int days = INT32_MAX;
    for (int i = 0; i < count; i++)
        days = BC_MIN(days, bc_findings_trace(&fits[i].findings, name)->count);
    bc_trace *sum = bc_findings_add_trace(findings, name, 1 - days, days);
    for (int i = 0; i < count; i++) {
        const bc_trace *trace = bc_findings_trace(&fits[i].findings, name);
        for (int t = 0; t < days; t++)
            sum->observed[t] =
                (i ? sum->observed[t] : 0) + trace->observed[trace->count - days + t];
    }
}

/* Returns the correlation between the members. */
static double describe_group(const bc_subject *group, const bc_fit *fits, bc_run *run)
{
    static const char information[] = {
        ['A' - 'A'] = 3, ['C' - 'A'] = 2, ['B' - 'A'] = 1, ['D' - 'A'] = 0};
    for (int i = 0; i < group->member_count; i++) {
        if (information[fits[i].level - 'A'] < information[run->level - 'A'])
            run->level = fits[i].level;
        const bc_strings *warnings = &fits[i].findings.warnings;
        for (int k = 0; k < warnings->count; k++)
            bc_strings_add(&run->findings.warnings, "%s: %s", group->members[i].history->site,
                           warnings->items[k]);
    }
    for (int i = 0; i < group->warnings.count; i++)
        bc_strings_add(&run->findings.warnings, "%s", group->warnings.items[i]);
    for (int unit = 0; unit < BC_CLASSES; unit++)
        sum_traces(fits, group->member_count, bc_class_names[unit], &run->findings);

    double given = bc_settings_number(group->settings, "group.correlation");
    double correlation = isnan(given) ? bc_fit_correlation(fits, group->member_count) : given;
    bc_findings_add(&run->findings, "group", "sites", group->member_count, "setting");
    bc_findings_add(&run->findings, "group", "correlation", correlation,
                    isnan(given) ? "past errors" : "setting");
    return correlation;
}

static bool fit_members(const bc_subject *subject, const bc_sim_request *request, bc_day as_of,
                        bc_fit *fits, bc_error *error)
{
    for (int i = 0; i < subject->member_count; i++) {
        if (request->cancel && atomic_load(request->cancel))
            return bc_fail(error, BC_CANCELLED, "cancelled");
        bool ok = bc_subject_fit(subject, i, as_of, &fits[i], error);
        if (ok && fits[i].model.outlook.horizon_days != fits[0].model.outlook.horizon_days)
            ok = bc_fail(error, BC_USAGE, "forecast.horizon differs within the group");
        if (!ok && subject->is_group)
            bc_error_prefix(error, "%s", subject->members[i].history->site);
        if (!ok)
            return false;
    }
    return true;
}

bool bc_subject_forecast(const bc_subject *subject, bc_day as_of, int threads,
                         const atomic_bool *cancel, bc_run *run, bc_error *error)
{
    *run = (bc_run){
        .site = bc_strdup(subject->name),
        .scenario = bc_strdup(subject->scenario),
        .as_of = as_of,
        .is_group = subject->is_group,
        .created = bc_clock_now(),
        .stale_days = bc_settings_int(subject->settings, "daemon.stale_days"),
        .version = bc_strdup(BC_VERSION),
        .settings = bc_strdup(subject->settings_text),
        .seed = (int64_t)bc_settings_number(subject->settings, "forecast.seed"),
        .input_revision = subject->inputs->revision,
        .replications = bc_settings_int(subject->settings, "forecast.replications"),
    };
    int count = subject->member_count;
    bc_fit *fits = bc_alloc((size_t)count, sizeof *fits);
    bc_sim_site *sites = bc_alloc((size_t)count, sizeof *sites);
    bc_beds *beds = bc_alloc((size_t)count + 1, sizeof *beds);
    for (int i = 0; i < count; i++)
        sites[i] = (bc_sim_site){&fits[i].model, &beds[i]};
    bc_sim_request request = {.sites = sites,
                              .site_count = count,
                              .beds = &beds[count],
                              .options = bc_sim_options_read(subject->settings),
                              .threads = threads,
                              .cancel = cancel};

    bool ok = fit_members(subject, &request, as_of, fits, error);
    run->level = fits[0].level;
    if (ok && subject->is_group) {
        request.correlation = describe_group(subject, fits, run);
    } else {
        run->stay_model = fits[0].model.paths ? BC_STAY_MODEL_MULTISTATE : BC_STAY_MODEL_PARAMETRIC;
        run->findings = fits[0].findings;
        fits[0].findings = (bc_findings){0};
    }
    for (int i = 0; ok && i <= count; i++)
        ok = bc_beds_read(i < count ? subject->members[i].settings : subject->settings, as_of,
                          &beds[i], error);
    ok = ok && bc_sim_run(&request, &run->result, error);
    if (ok)
        bc_run_clear_unknown_risks(run);
    for (int i = 0; i < count; i++)
        bc_fit_free(&fits[i]);
    free(beds);
    free(sites);
    free(fits);
    return ok;
}
