#include "daemon/folders.h"

#include "base/folder.h"
#include "jobs/archive.h"
#include "store/operations.h"

#include <libgen.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PATIENCE_MS = 4000 };

/* The work of a thread that may never come back. Whichever side is done with it last frees it. */
typedef struct {
    bc_settings *settings;
    char *database;
    atomic_int holders;
    bool ok;
    bc_folder_findings findings;
    bc_error error;
} survey;

bool bc_setting_differs(const bc_settings *a, const bc_settings *b, const char *key)
{
    const char *first = bc_settings_text(a, key), *second = bc_settings_text(b, key);
    return strcmp(first ? first : "", second ? second : "") != 0;
}

static bool check_apart(const char *inbox, const char *folder, const char *what, bc_error *error)
{
    return !inbox || !bc_same_file(inbox, folder) ||
           bc_fail(error, BC_USAGE,
                   "daemon.inbox is also the %s folder, whose files would be taken for exports",
                   what);
}

static bool make(const char *folder, mode_t mode, bc_error *error)
{
    bc_error cause;
    return bc_folder_make(folder, mode, &cause) ||
           bc_fail(error, cause.kind, "%s%s", cause.message,
                   getenv("INVOCATION_ID") ? "; " BC_SANDBOX_HINT : "");
}

static bool make_all(const bc_settings *settings, const char *database, bc_error *error)
{
    static const struct {
        const char *name;
        mode_t mode;
        bool needs_inbox;
    } folders[] = {{"archive", 0750, true}, {"rejected", 0750, true}, {"published", 0755, false}};
    const char *inbox = bc_settings_text(settings, "daemon.inbox");
    char *home = bc_strdup(database);
    bool ok = (!inbox || make(inbox, 0770, error)) &&
              check_apart(inbox, dirname(home), "database's", error);
    free(home);
    for (size_t i = 0; ok && i < BC_COUNT(folders); i++) {
        char *folder = bc_archive_folder(settings, database, folders[i].name);
        if (inbox || !folders[i].needs_inbox)
            ok = make(folder, folders[i].mode, error) &&
                 check_apart(inbox, folder, folders[i].name, error);
        free(folder);
    }
    return ok;
}

static void release(survey *work)
{
    if (--work->holders > 0)
        return;
    bc_settings_free(work->settings);
    free(work->database);
    free(work);
}

static void *run_survey(void *context)
{
    survey *work = context;
    char *published = bc_archive_folder(work->settings, work->database, "published");
    char *copy = bc_format("%s/" BC_PUBLISHED_COPY, published);
    work->findings.run_id_used = bc_store_run_id_used(copy);
    free(copy);
    free(published);
    const char *inbox = bc_settings_text(work->settings, "daemon.inbox");
    work->ok = make_all(work->settings, work->database, &work->error);
    work->findings.inbox_writable = !inbox || eaccess(inbox, R_OK | W_OK | X_OK) == 0;
    release(work);
    return NULL;
}

bool bc_folders_prepare(const bc_settings *settings, const char *database,
                        bc_folder_findings *findings, bc_error *error)
{
    survey *work = bc_alloc(1, sizeof *work);
    *work = (survey){bc_settings_copy(settings), bc_strdup(database), .holders = 2};
    pthread_t thread;
    int cause = pthread_create(&thread, NULL, run_survey, work);
    if (cause) {
        bc_error_set(&work->error, BC_FAILED, "cannot start a thread: %s", strerror(cause));
        work->holders--;
    } else {
        pthread_detach(thread);
    }
    for (int waited_ms = 0; work->holders == 2 && waited_ms < PATIENCE_MS; waited_ms++)
        usleep(1000);

    bool answered = work->holders == 1, ok = answered && work->ok;
    *findings = answered ? work->findings : (bc_folder_findings){0};
    if (!answered)
        bc_error_set(error, BC_BUSY,
                     "the inbox or another folder gives no answer; is a share hung?");
    else if (!ok)
        *error = work->error;
    release(work);
    return ok;
}
