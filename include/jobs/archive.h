/* The daemon's folders, and the files that it keeps in them: one subfolder a day, YYYY-MM-DD. */
#pragma once

#include "base/date.h"
#include "settings/settings.h"

/* The folder that daemon.NAME sets, or else NAME beside the database. The caller frees it. */
char *bc_archive_folder(const bc_settings *settings, const char *database, const char *name);

/* Moves the file at `path`, on which `fd` is open, into today's subfolder. It replaces nothing
 * there, and numbers the name instead. With a `reason`, that goes beside it in NAME.reason.txt.
 * After a failure the file is still at `path`; the kind is BC_BAD_DATA if it cannot be removed. */
bool bc_archive_move(const char *folder, const char *path, int fd, const char *reason,
                     bc_error *error);

/* Counts the files of the days before that one, and removes them unless `dry_run`. */
bool bc_archive_prune(const char *folder, bc_day before, bool dry_run, int64_t *files,
                      bc_error *error);
