#include "daemon/chores.h"

#include "base/clock.h"
#include "base/folder.h"
#include "base/log.h"
#include "base/schedule.h"
#include "jobs/archive.h"
#include "jobs/forecast.h"
#include "jobs/prune.h"

#include <libgen.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

/* How long a round waits for files that are still arriving. */
enum { MAX_INBOX_WAIT_SECONDS = 600 };

bc_chores *bc_chores_open(const char *database, const atomic_bool *stopping, bc_error *error)
{
    bc_store *store = bc_store_open(database, BC_STORE_WRITE, error);
    if (!store)
        return NULL;
    bc_store_watch(store, stopping);
    bc_chores *chores = bc_alloc(1, sizeof *chores);
    *chores = (bc_chores){database,          stopping,           store,
                          bc_troubles_new(), .activity = "idle", .last_night = BC_NO_DAY};
    return chores;
}

void bc_chores_close(bc_chores *chores)
{
    if (!chores)
        return;
    bc_troubles_save(chores->troubles, chores->store);
    bc_inbox_free(chores->inbox);
    bc_settings_free(chores->settings);
    bc_troubles_free(chores->troubles);
    bc_store_close(chores->store);
    free(chores);
}

static bool check_apart(const char *inbox, const char *folder, const char *what, bc_error *error)
{
    return !inbox || !bc_same_file(inbox, folder) ||
           bc_fail(error, BC_USAGE,
                   "daemon.inbox is also the %s folder, whose files would be taken for exports",
                   what);
}

bool bc_chores_prepare(const bc_settings *settings, const char *database, bc_error *error)
{
    static const struct {
        const char *name;
        mode_t mode;
        bool needs_inbox;
    } folders[] = {{"archive", 0750, true}, {"rejected", 0750, true}, {"published", 0755, false}};
    const char *inbox = bc_settings_text(settings, "daemon.inbox");
    char *home = bc_strdup(database);
    bool ok = (!inbox || bc_folder_make(inbox, 0770, error)) &&
              check_apart(inbox, dirname(home), "database's", error);
    free(home);
    for (size_t i = 0; ok && i < BC_COUNT(folders); i++) {
        char *folder = bc_archive_folder(settings, database, folders[i].name);
        if (inbox || !folders[i].needs_inbox)
            ok = bc_folder_make(folder, folders[i].mode, error) &&
                 check_apart(inbox, folder, folders[i].name, error);
        free(folder);
    }
    return ok;
}

bool bc_setting_differs(const bc_settings *a, const bc_settings *b, const char *key)
{
    const char *first = bc_settings_text(a, key), *second = bc_settings_text(b, key);
    return strcmp(first ? first : "", second ? second : "") != 0;
}

void bc_chores_configure(bc_chores *chores, const bc_settings *settings)
{
    /* An inbox that is kept remembers which files are still open. */
    if (!chores->settings || bc_setting_differs(chores->settings, settings, "daemon.inbox") ||
        bc_setting_differs(chores->settings, settings, "daemon.settle_seconds")) {
        const char *folder = bc_settings_text(settings, "daemon.inbox");
        bc_inbox_free(chores->inbox);
        chores->inbox =
            folder ? bc_inbox_new(folder, bc_settings_number(settings, "daemon.settle_seconds"))
                   : NULL;
    }
    bc_settings_free(chores->settings);
    chores->settings = bc_settings_copy(settings);
    bc_chores_rescan(chores);
}

void bc_chores_rescan(bc_chores *chores)
{
    chores->rescan_wanted = true;
}

static void serve_inbox(bc_chores *chores, bool asked)
{
    bc_error error;
    double now = bc_clock_elapsed_seconds();
    bool thorough = asked || now >= chores->next_rescan;
    if (asked && chores->inbox)
        bc_inbox_reconsider(chores->inbox);
    if (bc_troubles_may_try(chores->troubles, BC_STEP_INGEST)) {
        bool ok = !chores->inbox || bc_chores_take_files(chores, thorough, &error);
        bc_troubles_report(chores->troubles, BC_STEP_INGEST, ok ? NULL : &error);
        if (!ok)
            chores->next_rescan = now;
        else if (thorough)
            chores->next_rescan =
                now + bc_settings_number(chores->settings, "daemon.rescan_seconds");
    }
    chores->inbox_waiting = chores->inbox ? bc_inbox_waiting(chores->inbox) : 0;
}

/* A round should see the files that came before it, those on a share too. */
static bool inbox_lets_round_start(bc_chores *chores)
{
    if (!chores->inbox)
        return true;
    chores->next_rescan = 0;
    double now = bc_clock_elapsed_seconds();
    if (chores->round_owed_since == 0) {
        chores->round_owed_since = now;
        return false; /* until the next pass has read the folder */
    }
    return chores->inbox_waiting == 0 || now - chores->round_owed_since > MAX_INBOX_WAIT_SECONDS;
}

/* The night whose round is owed, or BC_NO_DAY. However many were missed, one round serves. */
static bc_day night_owed(const bc_settings *settings, time_t now, bc_day last_night)
{
    int minute = 0;
    if (!bc_schedule_parse(bc_settings_text(settings, "daemon.schedule"), &minute))
        return BC_NO_DAY;
    bc_day due = bc_schedule_due_day(now, minute);
    return last_night == BC_NO_DAY || due > last_night ? due : BC_NO_DAY;
}

typedef struct {
    bc_troubles *troubles;
    bc_round round;
    bc_error_kind first_failure;
} round_tally;

static void count_run(void *context, bc_run *run)
{
    round_tally *tally = context;
    tally->round.runs++;
    for (int i = 0; bc_run_is_baseline(run) && i < run->findings.warnings.count; i++)
        bc_log(BC_LOG_WARNING, "%s: %s", run->site, run->findings.warnings.items[i]);
}

static void count_failure(void *context, const char *site, const bc_error *error)
{
    round_tally *tally = context;
    if (tally->round.failures++ == 0)
        tally->first_failure = error->kind;
    char *message = bc_format("%s: %s", site, error->message);
    bc_troubles_note(tally->troubles, BC_STEP_FORECAST, message);
    free(message);
}

/* False only if another try may do better. What is wrong with a site is counted instead. */
static bool forecast_every_site(bc_chores *chores, round_tally *tally, bc_error *error)
{
    bc_forecast_request request = {.as_of = BC_NO_DAY,
                                   .with_scenarios = true,
                                   .cancel = chores->stopping,
                                   .on_run = count_run,
                                   .on_failure = count_failure,
                                   .context = tally};
    if (bc_job_forecast(chores->store, chores->settings, &request, error) ||
        error->kind == tally->first_failure)
        return true;
    if (error->kind != BC_BAD_DATA && error->kind != BC_USAGE)
        return false;
    count_failure(tally, "all sites", error);
    return true;
}

static bool run_round(bc_chores *chores, bc_day night, int64_t revision, bc_error *error)
{
    round_tally tally = {chores->troubles, .round = {night, .input_revision = revision}};
    double began = bc_clock_elapsed_seconds();
    chores->activity = "forecasting";
    if ((revision > 0 && !forecast_every_site(chores, &tally, error)) ||
        !bc_store_add_round(chores->store, &tally.round, error))
        return false;
    if (revision > 0)
        bc_log(BC_LOG_INFO, "%s round: runs stored %d, failed %d, in %.1f s",
               night == BC_NO_DAY ? "extra" : "nightly", tally.round.runs, tally.round.failures,
               bc_clock_elapsed_seconds() - began);
    return true;
}

static void prune(bc_chores *chores)
{
    bc_prune_request request = {chores->database,
                                .keep_days = bc_settings_int(chores->settings, "daemon.keep_days")};
    bc_prune_report report;
    bc_error error;
    chores->activity = "pruning";
    bool ok = !request.keep_days ||
              bc_job_prune(chores->store, chores->settings, &request, &report, &error);
    bc_troubles_report(chores->troubles, BC_STEP_PRUNE, ok ? NULL : &error);
}

static bool read_progress(bc_chores *chores, time_t now, bc_progress *progress, bc_error *error)
{
    if (!bc_store_progress(chores->store, bc_clock_day(now), progress, error))
        return false;
    chores->last_night = progress->last_night;
    return true;
}

/* Leaves *progress as things stand afterwards. */
static bool forecast_if_due(bc_chores *chores, bc_progress *progress, bc_error *error)
{
    time_t now = bc_clock_now();
    if (!read_progress(chores, now, progress, error))
        return false;
    bc_day night = night_owed(chores->settings, now, progress->last_night);
    bool for_new_data = bc_settings_on(chores->settings, "daemon.after_ingest") &&
                        progress->revision > progress->round_revision;
    if (night == BC_NO_DAY && !for_new_data) {
        chores->round_owed_since = 0;
        return true;
    }
    if (!inbox_lets_round_start(chores))
        return true;
    if (!run_round(chores, night, progress->revision, error))
        return false;
    chores->round_owed_since = 0;
    if (night != BC_NO_DAY)
        prune(chores);
    return read_progress(chores, now, progress, error);
}

void bc_chores_pass(bc_chores *chores)
{
    bc_troubles *troubles = chores->troubles;
    bool asked = atomic_exchange(&chores->rescan_wanted, false);
    if (asked)
        bc_troubles_stop_waiting(troubles);
    serve_inbox(chores, asked);

    bc_progress progress;
    bc_error error;
    bool ok = !*chores->stopping && bc_troubles_may_try(troubles, BC_STEP_FORECAST);
    if (ok) {
        ok = forecast_if_due(chores, &progress, &error);
        bc_troubles_report(troubles, BC_STEP_FORECAST, ok ? NULL : &error);
    }
    /* A round that is about to run will publish anyway. */
    if (ok && !*chores->stopping && chores->round_owed_since == 0 &&
        bc_troubles_may_try(troubles, BC_STEP_PUBLISH)) {
        ok = bc_chores_publish(chores, &progress, asked, &error);
        bc_troubles_report(troubles, BC_STEP_PUBLISH, ok ? NULL : &error);
    }
    if (strcmp(atomic_exchange(&chores->activity, "idle"), "idle") != 0) {
        bc_store_rest(chores->store);
        malloc_trim(0); /* or a night's peak would stay resident all day */
    }
    bc_troubles_save(troubles, chores->store);
}

void bc_chores_describe(bc_chores *chores, json_t *status, json_t *daemon)
{
    int minute = 0;
    json_t *next = json_null();
    if (bc_schedule_parse(bc_settings_text(chores->settings, "daemon.schedule"), &minute)) {
        time_t now = bc_clock_now();
        bc_day last = chores->last_night, night = night_owed(chores->settings, now, last);
        next =
            json_sprintf("%s %02d:%02d", bc_date_format(night == BC_NO_DAY ? last + 1 : night).text,
                         minute / 60, minute % 60);
    }
    json_object_set_new(daemon, "activity", json_string(chores->activity));
    json_object_set_new(daemon, "next_round", next);
    json_object_set_new(daemon, "inbox_waiting", json_integer(chores->inbox_waiting));
    bc_troubles_describe(chores->troubles, status);
}
