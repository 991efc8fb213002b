/* From the inbox into the database, and on to the archive or the rejected folder. A file is moved
 * only after its transaction has committed; reading it again after a crash changes nothing. */
#include "daemon/chores.h"

#include "base/log.h"
#include "jobs/archive.h"
#include "jobs/ingest.h"
#include "jobs/status.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool blames_the_file(const bc_error *error)
{
    return error->kind == BC_BAD_DATA || error->kind == BC_USAGE;
}

static bool ingest(bc_chores *chores, const char *path, int fd, bc_error *error)
{
    int own = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    bc_ingest_request request = {.path = path, .as_of = BC_NO_DAY};
    if (own < 0)
        return bc_fail(error, BC_FAILED, "cannot read %s: %s", path, strerror(errno));
    request.stream = bc_or_die(fdopen(own, "r"));
    bc_ingest_report report = {0};
    bool ok = bc_job_ingest(chores->store, chores->settings, &request, &report, error);
    fclose(request.stream);
    if (ok) {
        bc_log_warnings(&report.warnings);
        bc_log(BC_LOG_INFO, "%s: %s", path, report.summary);
    }
    bc_strings_free(&report.warnings);
    return ok;
}

/* `refusal` is NULL for a file that was ingested. */
static bool put_away(bc_chores *chores, const char *path, int fd, const bc_error *refusal,
                     bc_error *error)
{
    char *folder =
        bc_archive_folder(chores->settings, chores->database, refusal ? "rejected" : "archive");
    bool ok = bc_archive_move(folder, path, fd, refusal ? refusal->message : NULL, error);
    if (ok && refusal) {
        char *message = bc_format(BC_REJECTED ", and moved to %s: %s", folder, refusal->message);
        bc_troubles_note(chores->troubles, BC_STEP_INGEST, message);
        free(message);
    }
    free(folder);
    return ok;
}

static bool take_file(bc_chores *chores, const bc_delivery *arrival, const char *path,
                      bc_error *error)
{
    if (!bc_inbox_unchanged(chores->inbox, arrival))
        return true;
    if (arrival->fd < 0)
        return bc_fail(error, arrival->problem.kind, "%s", arrival->problem.message);
    bc_error refusal = {0};
    bool accepted = ingest(chores, path, arrival->fd, &refusal);
    if (!accepted && !blames_the_file(&refusal))
        return bc_fail(error, refusal.kind, "%s", refusal.message);
    if (!bc_inbox_unchanged(chores->inbox, arrival)) {
        bc_log(BC_LOG_WARNING, "%s changed while it was read, and will be read again", path);
        return true;
    }
    return put_away(chores, path, arrival->fd, accepted ? NULL : &refusal, error);
}

/* It stops at a failure that is not the file's, so that the files keep their order. */
bool bc_chores_take_files(bc_chores *chores, bool thorough, bc_error *error)
{
    bool ok = bc_inbox_refresh(chores->inbox, thorough, error), any = false;
    bc_delivery arrival;
    while (ok && !*chores->stopping && bc_inbox_next(chores->inbox, &arrival)) {
        char *path =
            bc_format("%s/%s", bc_settings_text(chores->settings, "daemon.inbox"), arrival.name);
        chores->activity = "ingesting";
        any = true;
        ok = take_file(chores, &arrival, path, error);
        if (!ok && blames_the_file(error)) {
            bc_error_prefix(error, "left in the inbox");
            bc_troubles_note(chores->troubles, BC_STEP_INGEST, error->message);
            bc_inbox_pass_over(chores->inbox, &arrival);
            ok = true;
        } else if (!ok) {
            bc_error_prefix(error, "%s stays in the inbox for another try", arrival.name);
        }
        free(path);
        bc_arrival_free(&arrival);
    }
    return ok && (!any || bc_inbox_refresh(chores->inbox, true, error));
}
