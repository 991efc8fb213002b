#include "jobs/forecast.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/parallel.h"
#include "hospital/resources.h"
#include "jobs/memo_use.h"
#include "jobs/subject.h"
#include "store/operations.h"
#include "store/runs.h"

#include <string.h>

typedef struct {
    const bc_settings *settings;
    const bc_forecast_request *request;
    bc_inputs *inputs;
    int stored, failed;
    bc_error first_failure;
} job;

static void flag_if_stale(bc_run *run)
{
    bc_day last = bc_run_last_census_day(run);
    int age_days = bc_clock_day(run->created) - last;
    run->stale = age_days > run->stale_days;
    if (run->stale)
        bc_strings_add(&run->findings.warnings, "the %s is stale: it ends on %s, %d days ago",
                       last < run->as_of ? "census" : "data", bc_date_format(last).text, age_days);
}

static bool store_run(const job *j, bc_run *run, bc_error *error)
{
    bc_run_warn_of_resources(run);
    if (j->request->as_of == BC_NO_DAY)
        flag_if_stale(run);
    if (!j->request->unstored && !bc_store_save_run(j->inputs->store, run, error))
        return false;
    if (j->request->on_run)
        j->request->on_run(j->request->context, run);
    return true;
}

typedef enum { STORED, NO_BEDS, SITE_FAILED, JOB_FAILED } ending;

static ending forecast_subject(job *j, const bc_subject *subject, bc_error *error)
{
    const bc_forecast_request *request = j->request;
    if (!request->site && !bc_subject_has_beds(subject))
        return NO_BEDS;
    bool pinned = request->as_of != BC_NO_DAY;
    int threads = bc_parallel_threads(bc_settings_int(subject->settings, "forecast.threads"));
    bc_run run;
    ending end = STORED;
    if (!bc_subject_forecast(subject, pinned ? request->as_of : subject->last_day, threads,
                             request->cancel, &run, error))
        end = error->kind == BC_CANCELLED ? JOB_FAILED : SITE_FAILED;
    else if (!store_run(j, &run, error))
        end = JOB_FAILED;
    bc_run_free(&run);
    return end;
}

typedef struct {
    bc_subject subject;
    bool ok;
    bc_error error; /* if not */
} loading;

static void load(const job *j, const char *name, const char *scenario, loading *loaded)
{
    loaded->ok =
        bc_subject_load(&loaded->subject, j->inputs, j->settings, name, scenario, &loaded->error);
}

static ending forecast_one(job *j, const loading *loaded, bc_error *error)
{
    const char *name = loaded->subject.name, *scenario = loaded->subject.scenario;
    ending end = loaded->error.kind == BC_BUSY ? JOB_FAILED : SITE_FAILED;
    if (loaded->ok)
        end = forecast_subject(j, &loaded->subject, error);
    else
        *error = loaded->error;

    j->stored += end == STORED;
    if (end == NO_BEDS)
        bc_log(BC_LOG_WARNING, "%s: not forecast, as it has no census and no admissions", name);
    if (end == SITE_FAILED) {
        if (strcmp(scenario, BC_BASELINE) != 0)
            bc_error_prefix(error, "scenario %s", scenario);
        if (j->failed++ == 0)
            j->first_failure = *error;
        if (j->request->on_failure)
            j->request->on_failure(j->request->context, name, error);
    }
    return end;
}

/* The first is the run that was asked for; the configured scenarios may follow it. */
static bool list_scenarios(const job *j, bc_strings *list, bc_error *error)
{
    const char *first = j->request->scenario ? j->request->scenario : BC_BASELINE;
    bc_strings configured = bc_settings_scope_names(j->settings, BC_SCOPE_SCENARIO);
    bool misnamed = bc_strings_find(&configured, BC_BASELINE) >= 0 ||
                    (j->request->scenario && strcasecmp(first, BC_BASELINE) == 0);
    bc_strings_add(list, "%s", first);
    for (int i = 0; j->request->with_scenarios && i < configured.count; i++)
        if (strcmp(configured.items[i], first) != 0)
            bc_strings_add(list, "%s", configured.items[i]);
    for (int i = 0; j->request->scenario && i < configured.count; i++)
        if (bc_strings_find(&configured, first) < 0 &&
            bc_text_distance(first, configured.items[i]) <= 2)
            bc_log(BC_LOG_WARNING, "no scenario '%s' is configured; did you mean '%s'?", first,
                   configured.items[i]);
    bc_strings_free(&configured);
    return !misnamed || bc_fail(error, BC_USAGE, "a scenario cannot be called '%s'", BC_BASELINE);
}

/* A slip in a site's name would otherwise drop its beds from the forecast without a word. */
static void warn_of_stray_sites(const job *j)
{
    bc_strings named = bc_settings_scope_names(j->settings, BC_SCOPE_SITE);
    for (int i = 0; i < named.count; i++)
        if (bc_strings_find(&j->inputs->sites, named.items[i]) < 0)
            bc_log(BC_LOG_WARNING, "there are settings for the site '%s', but no data",
                   named.items[i]);
    bc_strings_free(&named);
}

/* `first` is loaded for the first of the scenarios. False if the job cannot go on. */
static bool forecast_scenarios(job *j, const loading *first, const bc_strings *scenarios,
                               bc_error *error)
{
    ending end = forecast_one(j, first, error);
    if (end != STORED) /* its other scenarios would only say the same again */
        return end != JOB_FAILED;
    for (int i = 1; i < scenarios->count && end != JOB_FAILED; i++) {
        loading other = {0};
        load(j, first->subject.name, scenarios->items[i], &other);
        end = forecast_one(j, &other, error);
        bc_subject_free(&other.subject);
    }
    return end != JOB_FAILED;
}

/* A small site's fit runs on one thread, so several are loaded and fitted at a time. */
enum { BATCH_SITES = 16, BATCH_STAYS = 50000 };

/* Returns how many of the names it took, which is at least one. */
static int load_batch(const job *j, char *const *names, int count, const char *scenario,
                      loading batch[BATCH_SITES])
{
    const bc_subject *subjects[BATCH_SITES];
    int taken = 0, loaded = 0;
    for (int stays = 0; taken < BC_MIN(count, BATCH_SITES) && stays < BATCH_STAYS;) {
        loading *next = &batch[taken];
        load(j, names[taken++], scenario, next);
        if (!next->ok || next->subject.is_group)
            break;
        subjects[loaded++] = &next->subject;
        stays += next->subject.members->history->stay_count;
    }
    int threads = bc_parallel_threads(bc_settings_int(j->settings, "forecast.threads"));
    bc_subjects_fit_ahead(subjects, loaded, j->request->as_of, threads);
    return taken;
}

static bool forecast_all(job *j, const bc_strings *names, const bc_strings *scenarios,
                         bc_error *error)
{
    warn_of_stray_sites(j);
    for (int done = 0, count = 0; done < names->count; done += count) {
        loading batch[BATCH_SITES] = {0};
        bool goes_on = true;
        bc_memo_trim(j->inputs->memo, j->request->memo != NULL);
        count = load_batch(j, names->items + done, names->count - done, scenarios->items[0], batch);
        for (int i = 0; i < count; i++) {
            goes_on = goes_on && forecast_scenarios(j, &batch[i], scenarios, error);
            bc_subject_free(&batch[i].subject);
        }
        if (!goes_on)
            return false;
    }
    if (j->failed)
        return bc_fail(error, j->first_failure.kind, "%d of %d forecasts failed", j->failed,
                       j->failed + j->stored);
    return j->stored > 0 ||
           bc_fail(error, BC_BAD_DATA,
                   "no site has a census or admissions; to forecast from cases alone, set "
                   "arrivals.hospital_factor");
}

bool bc_job_forecast(bc_store *store, const bc_settings *settings,
                     const bc_forecast_request *request, bc_error *error)
{
    job j = {.settings = settings, .request = request};
    bc_strings names = {0}, scenarios = {0};
    bc_memo *memo = request->memo ? request->memo : bc_memo_new();
    bool ok = (j.inputs = bc_memo_inputs(memo, store, error)) &&
              bc_inputs_names(j.inputs, settings, request->site, &names, error) &&
              list_scenarios(&j, &scenarios, error) && forecast_all(&j, &names, &scenarios, error);
    bc_error later;
    if (j.stored && !request->unstored)
        ok &= bc_store_ask_publication(store, !request->scenario, ok ? error : &later);
    bc_strings_free(&scenarios);
    bc_strings_free(&names);
    if (request->memo)
        bc_memo_trim(memo, true);
    else
        bc_memo_free(memo);
    return ok;
}
