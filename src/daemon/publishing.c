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
#include <string.h>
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

static bool publish(bc_chores *chores, const char *folder, bc_marks marks, bool in_full,
                    bc_error *error)
{
    enum { REST_FACTOR = 10 }; /* so that a stream of reruns does not keep us copying */
    double began = bc_clock_elapsed_seconds();
    chores->activity = "publishing";
    bool ok = write_outputs(chores, folder, in_full ? BC_COUNT(outputs) : 1, error);
    chores->next_refresh = began + REST_FACTOR * (bc_clock_elapsed_seconds() - began);
    if (ok && in_full) {
        bc_log(BC_LOG_INFO, "published up to run %lld in %s", (long long)marks.run_id, folder);
        ok = run_command(chores, folder, error);
    }
    if (ok)
        chores->last_written = marks;
    return ok;
}

static bool lacks_outputs(const char *folder)
{
    bool lacking = false;
    for (size_t i = 0; i < BC_COUNT(outputs); i++) {
        char *path = bc_format("%s/%s", folder, outputs[i].name);
        lacking |= access(path, F_OK) != 0;
        free(path);
    }
    return lacking;
}

bool bc_chores_publish(bc_chores *chores, const bc_progress *progress, bool thorough,
                       bc_error *error)
{
    /* What we wrote counts even if the database would not take note of it, or a locked database
     * would have the command run over and over. */
    bc_marks stored = progress->stored, noted = progress->published;
    bc_marks written = chores->last_written.run_id ? chores->last_written : noted;
    /* Others store their runs one by one, so let them finish. */
    bool at_rest = stored.run_id == chores->last_seen.run_id &&
                   bc_clock_elapsed_seconds() >= chores->next_refresh;
    chores->last_seen = stored;

    char *folder = bc_archive_folder(chores->settings, chores->database, "published");
    bool in_full = stored.baseline_run_id &&
                   (stored.round_id != written.round_id || (thorough && lacks_outputs(folder)) ||
                    (stored.baseline_run_id != written.baseline_run_id && at_rest));
    bool owed = in_full || (stored.run_id != written.run_id && at_rest);
    bool ok = !owed || publish(chores, folder, stored, in_full, error);
    free(folder);
    written = chores->last_written;
    bool unnoted = written.run_id && memcmp(&written, &noted, sizeof noted) != 0;
    return ok && (!unnoted || bc_store_set_published(chores->store, written, error));
}
