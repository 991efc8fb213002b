/* The daemon's folders, and the files that it keeps in them: one subfolder a day, YYYY-MM-DD. */
#pragma once

#include "base/date.h"
#include "settings/settings.h"

/* The folder that daemon.NAME sets, or else NAME beside the database. The caller frees it. */
char *bc_archive_folder(const bc_settings *settings, const char *database, const char *name);

/* The public copy's name in the published folder. */
#define BC_PUBLISHED_COPY "forecast.db"

/* Copies the open file, with its modification time, to a new one that others cannot read. Before
 * each block it asks `go_on`, if given, and without its consent fails with BC_CANCELLED. */
bool bc_archive_copy(int fd, const char *target, bool (*go_on)(void *context), void *context,
                     bc_error *error);

/* Moves our own file at `path` into today's subfolder as `name`, and syncs it there. It replaces no
 * other file, and numbers the subfolder instead. A `reason` goes beside it in NAME.reason.txt. */
bool bc_archive_keep(const char *folder, const char *name, const char *path, const char *reason,
                     bc_error *error);

/* Counts the files of the days before that one, and removes them unless `dry_run`. */
bool bc_archive_prune(const char *folder, bc_day before, bool dry_run, int64_t *files,
                      bc_error *error);
