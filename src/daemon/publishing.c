/* Keeping the published folder up to date with the stored runs, whoever made them. */
#include "daemon/chores.h"

#include "base/clock.h"
#include "base/command.h"
#include "base/folder.h"
#include "base/log.h"
#include "jobs/archive.h"
#include "jobs/report.h"
#include "store/publish.h"

#include <dirent.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <unistd.h>

static bool publish_copy(bc_store *store, const bc_settings *settings, const char *path,
                         bc_error *error)
{
    (void)settings;
    return bc_store_publish(store, path, error);
}

/* The copy comes first: it is the only one that a scenario alone refreshes. */
static const struct {
    const char *name;
    bool (*write)(bc_store *, const bc_settings *, const char *path, bc_error *);
} outputs[] = {{"forecast.db", publish_copy},
               {"forecast.html", bc_job_publish_page},
               {"forecast.xlsx", bc_job_publish_workbook}};

/* Those that a killed daemon left half written. */
static void remove_temporaries(const char *folder)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *item; (item = readdir(listing));)
        if (fnmatch(".forecast.*.tmp", item->d_name, 0) == 0)
            unlinkat(dirfd(listing), item->d_name, 0);
    closedir(listing);
}

/* One that fails does not keep the others old. */
static bool write_outputs(bc_chores *chores, const char *folder, size_t count, bc_error *error)
{
    if (!bc_folder_make(folder, 0755, error))
        return false;
    remove_temporaries(folder);
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        bc_error later;
        char *path = bc_format("%s/%s", folder, outputs[i].name);
        ok &= outputs[i].write(chores->store, chores->settings, path, ok ? error : &later);
        free(path);
    }
    return ok;
}

/* False only if it was cut short, and so is still owed. */
static bool run_command(bc_chores *chores, const char *folder, bc_error *error)
{
    const char *line = bc_settings_text(chores->settings, "daemon.publish_command");
    char *variable = bc_format("BEDCAST_PUBLISHED=%s", folder);
    bool ok =
        !line || bc_command_run(line, variable,
                                bc_settings_number(chores->settings, "daemon.command_seconds"),
                                chores->stopping, error);
    free(variable);
    bc_troubles_report(chores->troubles, BC_STEP_COMMAND, ok ? NULL : error);
    return ok || error->kind != BC_CANCELLED;
}

static bool publish(bc_chores *chores, const bc_progress *progress, bool in_full, bc_error *error)
{
    enum { REST_FACTOR = 10 }; /* so that a stream of reruns does not keep us copying */
    char *folder = bc_archive_folder(chores->settings, chores->database, "published");
    double began = bc_clock_elapsed_seconds();
    chores->activity = "publishing";
    bool ok = write_outputs(chores, folder, in_full ? BC_COUNT(outputs) : 1, error);
    chores->next_refresh = began + REST_FACTOR * (bc_clock_elapsed_seconds() - began);
    if (ok && in_full) {
        bc_log(BC_LOG_INFO, "published up to run %lld in %s", (long long)progress->stored.run_id,
               folder);
        ok = run_command(chores, folder, error);
    }
    free(folder);
    return ok && bc_store_set_published(chores->store, progress->stored, error);
}

bool bc_chores_publish(bc_chores *chores, const bc_progress *progress, bc_error *error)
{
    bc_marks stored = progress->stored, published = progress->published;
    bool new_round = stored.round_id != published.round_id;
    bool new_baseline = stored.baseline_run_id != published.baseline_run_id;
    /* Others store their runs one by one, so let them finish. */
    bool at_rest = stored.run_id == chores->last_seen.run_id &&
                   bc_clock_elapsed_seconds() >= chores->next_refresh;
    chores->last_seen = stored;
    bool in_full = stored.baseline_run_id && (new_round || (new_baseline && at_rest));
    if (!in_full && !(stored.run_id != published.run_id && at_rest))
        return true;
    return publish(chores, progress, in_full, error);
}
