#include "jobs/status.h"

#include "base/clock.h"
#include "base/schedule.h"
#include "report/forecast.h"
#include "report/status.h"
#include "store/operations.h"
#include "store/runs.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void bc_status_add_problem(json_t *status, const char *format, ...)
{
    char problem[2048];
    va_list args;
    va_start(args, format);
    vsnprintf(problem, sizeof problem, format, args);
    va_end(args);
    json_array_append_new(json_object_get(status, "problems"), bc_json_text(problem));
    json_object_set_new(status, "ok", json_false());
}

static bc_day member_day(const json_t *object, const char *name)
{
    const char *text = bc_json_member_text(object, name);
    bc_day day = 0;
    return text && bc_date_parse(text, &day) ? day : BC_NO_DAY;
}

static int stale_days_of(const json_t *subject, bc_scope scope, const bc_settings *settings)
{
    bc_settings *own = bc_settings_scoped(settings, scope, bc_json_member_text(subject, "site"));
    int days = bc_settings_int(own, "daemon.stale_days");
    bc_settings_free(own);
    return days;
}

static void judge_site(json_t *site, const bc_settings *settings, bc_day today)
{
    bc_day oldest_fresh = today - stale_days_of(site, BC_SCOPE_SITE, settings);
    bc_day last_day = member_day(site, "last_day"), as_of = member_day(site, "forecast_as_of");
    const char *state = "ok";
    if (last_day < oldest_fresh)
        state = "stale data";
    else if (member_day(site, "last_census") < oldest_fresh)
        state = "stale census";
    else if (as_of < oldest_fresh)
        state = "stale forecast";
    else if (as_of == BC_NO_DAY)
        state = "no forecast";
    json_object_set_new(site, "age_days", json_integer(today - last_day));
    json_object_set_new(site, "stale", json_boolean(strncmp(state, "stale", 5) == 0));
    json_object_set_new(site, "state", json_string(state));
}

/* One problem for all the sites in that state, naming the first few. */
static void gather_sites(json_t *status, const char *state, const char *day_member)
{
    enum { NAMED = 3 };
    const json_t *sites = json_object_get(status, "sites");
    bc_buffer text = {0};
    int count = 0;
    bc_buffer_printf(&text, "%s:", state);
    for (size_t i = 0; i < json_array_size(sites); i++) {
        const json_t *site = json_array_get(sites, i);
        if (strcmp(bc_json_member_text(site, "state"), state) == 0 && count++ < NAMED)
            bc_buffer_printf(&text, "%s %s (as of %s)", count > 1 ? "," : "",
                             bc_json_member_text(site, "site"),
                             bc_date_format(member_day(site, day_member)).text);
    }
    if (count > NAMED)
        bc_buffer_printf(&text, " and %d more", count - NAMED);
    if (count)
        bc_status_add_problem(status, "%s", text.data);
    free(text.data);
}

/* A group's forecast goes only as far as its slowest site. One that is no longer set is let be. */
static void judge_groups(json_t *status, const bc_settings *settings, bc_day today)
{
    const json_t *groups = json_object_get(status, "groups");
    bc_strings configured = bc_settings_scope_names(settings, BC_SCOPE_GROUP);
    for (size_t i = 0; i < json_array_size(groups); i++) {
        const json_t *group = json_array_get(groups, i);
        const char *name = bc_json_member_text(group, "site");
        bc_day as_of = member_day(group, "forecast_as_of");
        if (bc_strings_find(&configured, name) < 0 ||
            today - as_of <= stale_days_of(group, BC_SCOPE_GROUP, settings))
            continue;
        bc_status_add_problem(status, "stale forecast: the group %s (as of %s)", name,
                              bc_date_format(as_of).text);
    }
    bc_strings_free(&configured);
}

static void judge_bookings(json_t *status, const json_t *site, const bc_settings *settings)
{
    bc_day listed_on = member_day(site, "bookings_listed_on"),
           last_day = member_day(site, "last_day");
    if (listed_on == BC_NO_DAY ||
        last_day - listed_on <= stale_days_of(site, BC_SCOPE_SITE, settings))
        return;
    char *warning = bc_format("%s: the booking list is from %s, so the forecast does not know what "
                              "was booked or cancelled since; send a new one",
                              bc_json_member_text(site, "site"), bc_date_format(listed_on).text);
    json_array_append_new(json_object_get(status, "warnings"), bc_json_text(warning));
    free(warning);
}

static void judge(json_t *status, const bc_settings *settings, bc_day today)
{
    const json_t *sites = json_object_get(status, "sites");
    for (size_t i = 0; i < json_array_size(sites); i++) {
        judge_site(json_array_get(sites, i), settings, today);
        judge_bookings(status, json_array_get(sites, i), settings);
    }
    gather_sites(status, "stale data", "last_day");
    gather_sites(status, "stale census", "last_census");
    gather_sites(status, "stale forecast", "forecast_as_of");
    judge_groups(status, settings, today);
    if (json_integer_value(json_object_get(json_object_get(status, "last_round"), "failures")))
        bc_status_add_problem(status, "forecasts failed in the last round");
}

static void judge_lack_of_data(json_t *status, const bc_settings *settings,
                               const bc_progress *progress, bc_day today)
{
    if (progress->has_sites)
        return;
    bc_day first = progress->first_started ? bc_clock_day(progress->first_started) : today;
    if (progress->has_unused_exports)
        bc_status_add_problem(status,
                              "there is no data: exports were rejected or could not be read; see "
                              "the last errors");
    else if (today - first > bc_settings_int(settings, "daemon.stale_days"))
        bc_status_add_problem(status, "there is no data, though the daemon first ran on %s",
                              bc_date_format(first).text);
}

/* Asked of the database alone, only settings that describe a daemon make a round due. */
static void judge_schedule(json_t *status, const bc_settings *settings, const bc_progress *progress,
                           time_t since, time_t now)
{
    enum { GRACE_SECONDS = 3600 };
    const char *schedule = bc_settings_text(settings, "daemon.schedule");
    int minute = 0;
    if (!since && (bc_settings_given(settings, "daemon.inbox") ||
                   bc_settings_given(settings, "daemon.socket")))
        since = progress->first_started;
    if (!since || now - since < GRACE_SECONDS || !bc_schedule_parse(schedule, &minute))
        return;
    bc_day due = bc_schedule_due_day(now - GRACE_SECONDS, minute);
    if (progress->last_night == BC_NO_DAY || progress->last_night < due)
        bc_status_add_problem(status, "the nightly round of %s %s is overdue",
                              bc_date_format(due).text, schedule);
}

static void warn_of_drift(json_t *warnings, const char *site, const char *unit,
                          const bc_recent_scores *scores)
{
    bc_buffer text = {0};
    if (bc_drift_in_coverage(scores))
        bc_buffer_printf(&text, "only %d of the last %d fell within P5–P95, and ",
                         scores->count - scores->misses, scores->count);
    else if (!bc_drift_in_error(scores))
        return;
    bc_buffer_printf(&text, "the median was off by %.1f beds (\"same as today\": %.1f)",
                     scores->error_beds, scores->naive_error_beds);
    if (fabs(scores->bias_beds) > scores->error_beds / 2)
        bc_buffer_printf(&text, ", mostly too %s", scores->bias_beds > 0 ? "high" : "low");
    char *warning = bc_format("%s, %s: %d-day forecasts have drifted: %s", site, unit,
                              BC_DRIFT_DAYS_AHEAD, text.data);
    json_array_append_new(warnings, bc_json_text(warning));
    free(warning);
    free(text.data);
}

/* In each class, and then in each named unit. */
static bool check_drift(bc_store *store, const json_t *site, json_t *warnings, bc_error *error)
{
    const char *name = bc_json_member_text(site, "site");
    const json_t *units = json_object_get(site, "units");
    for (size_t i = 0; i < BC_CLASSES + json_array_size(units); i++) {
        bool is_named = i >= BC_CLASSES;
        const char *unit =
            is_named ? json_string_value(json_array_get(units, i - BC_CLASSES)) : bc_class_names[i];
        bc_recent_scores scores;
        if (!bc_store_recent_scores(store, name, unit, is_named, &scores, error))
            return false;
        warn_of_drift(warnings, name, unit, &scores);
    }
    return true;
}

static bool refresh_drift(bc_store *store, const json_t *sites, bc_drift_cache *cache,
                          bc_error *error)
{
    bc_scores_version version;
    if (!bc_store_scores_version(store, &version, error))
        return false;
    if (cache->warnings && version.revision == cache->version.revision &&
        version.run_id == cache->version.run_id)
        return true;
    json_t *warnings = json_array();
    for (size_t i = 0; version.run_id && i < json_array_size(sites); i++)
        if (!check_drift(store, json_array_get(sites, i), warnings, error)) {
            json_decref(warnings);
            return false;
        }
    json_decref(cache->warnings);
    *cache = (bc_drift_cache){version, warnings};
    return true;
}

json_t *bc_job_status(bc_store *store, const bc_settings *settings, time_t scheduled_since,
                      bc_drift_cache *cache, bc_error *error)
{
    if (!bc_store_begin(store, false, error))
        return NULL;
    time_t now = bc_clock_now();
    bc_day today = bc_clock_day(now);
    bc_progress progress = {0};
    json_t *status = json_pack("{s:b, s:s, s:[], s:[]}", "ok", true, "today",
                               bc_date_format(today).text, "problems", "warnings");
    bool ok = bc_store_status(store, status, error) &&
              bc_store_progress(store, today, &progress, error) &&
              refresh_drift(store, json_object_get(status, "sites"), cache, error);
    if (!bc_store_end(store, ok, error)) {
        json_decref(status);
        return NULL;
    }
    json_object_set_new(status, "warnings", json_deep_copy(cache->warnings));
    judge(status, settings, today);
    judge_lack_of_data(status, settings, &progress, today);
    judge_schedule(status, settings, &progress, scheduled_since, now);
    return status;
}

bool bc_job_runs(bc_store *store, int64_t run_id, const bc_run_listing *filter,
                 bc_output_format format, FILE *out, bc_error *error)
{
    if (run_id) {
        bc_run run;
        if (!bc_store_load_run(store, run_id, &run, error))
            return false;
        bc_report_forecasts(&run, 1, format, out);
        bc_run_free(&run);
        return true;
    }
    if (filter->limit > BC_RUNS_MAX_LIMIT)
        return bc_fail(error, BC_USAGE, "a list is limited to %d runs", BC_RUNS_MAX_LIMIT);
    json_t *runs = bc_store_list_runs(store, filter, error);
    if (!runs)
        return false;
    bc_report_run_list(runs, format, out);
    json_decref(runs);
    return true;
}
