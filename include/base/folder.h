/* Folders. */
#pragma once

#include "base/error.h"

#include <sys/types.h>

/* Makes it if need be, and any parents that it lacks, with `mode` less the umask. */
bool bc_folder_make(const char *path, mode_t mode, bc_error *error);

/* Makes the name `path` durable, once it is made or renamed. A file system that has no way to is
 * no failure. */
bool bc_folder_sync_name(const char *path, bc_error *error);

/* Whether both paths exist and lead to one file or folder. */
bool bc_same_file(const char *a, const char *b);
