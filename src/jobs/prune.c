#include "jobs/prune.h"

#include "base/clock.h"
#include "base/log.h"
#include "jobs/archive.h"

#include <stdlib.h>

void bc_job_scrub(bc_store *store)
{
    bc_error error;
    if (!bc_store_rebuild(store, &error))
        bc_log(BC_LOG_WARNING,
               "%s, so traces of the removed rows may be left in it; `bedcast prune` tries again",
               error.message);
    if (!bc_store_clear_log(store, true, &error))
        bc_log(BC_LOG_WARNING,
               "%s, so the removed rows are still in its files. They go once no program is "
               "using it, or sooner if the daemon runs",
               error.message);
}

static bool prune_rows(bc_store *store, time_t before, bool dry_run, bc_pruned *pruned,
                       bc_error *error)
{
    if (!bc_store_begin(store, true, error))
        return false;
    bool ok = bc_store_prune(store, bc_clock_format(before).text, pruned, error);
    bool committed = bc_store_end(store, ok && !dry_run, error);
    if (committed && pruned->has_patients)
        bc_job_scrub(store);
    return dry_run ? ok : committed;
}

bool bc_job_prune(bc_store *store, const bc_settings *settings, const bc_prune_request *request,
                  bc_prune_report *report, bc_error *error)
{
    enum { SECONDS_A_DAY = 86400 };
    time_t before = bc_clock_now() - (time_t)request->keep_days * SECONDS_A_DAY;
    bc_day day = bc_clock_day(before);
    char *archive = bc_archive_folder(settings, request->database, "archive");
    char *rejected = bc_archive_folder(settings, request->database, "rejected");
    /* Files first: on a full disk, they make the room that the transaction needs. */
    bool ok = bc_archive_prune(archive, day, request->dry_run, &report->archived_files, error) &&
              bc_archive_prune(rejected, day, request->dry_run, &report->rejected_files, error) &&
              prune_rows(store, before, request->dry_run, &report->rows, error);
    free(rejected);
    free(archive);
    return ok;
}
