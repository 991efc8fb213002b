#include "base/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool make_one(const char *path, mode_t mode, bc_error *error)
{
    struct stat status;
    if (mkdir(path, mode) == 0)
        return true;
    int cause = errno == EEXIST ? ENOTDIR : errno;
    return (stat(path, &status) == 0 && S_ISDIR(status.st_mode)) ||
           bc_fail(error, BC_FAILED, "cannot make the folder %s: %s", path, strerror(cause));
}

bool bc_folder_make(const char *path, mode_t mode, bc_error *error)
{
    char *part = bc_strdup(path);
    bool ok = true;
    for (char *slash = part + strspn(part, "/"); ok && (slash = strchr(slash, '/')); slash++) {
        *slash = '\0';
        ok = make_one(part, mode, error);
        *slash = '/';
    }
    free(part);
    return ok && make_one(path, mode, error);
}

bool bc_folder_sync_name(const char *path, bc_error *error)
{
    char *copy = bc_strdup(path);
    int fd = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool ok = fd < 0 || fsync(fd) == 0 || (errno != EIO && errno != ENOSPC && errno != EDQUOT) ||
              bc_fail(error, BC_FAILED, "cannot write %s: %s", path, strerror(errno));
    if (fd >= 0)
        close(fd);
    free(copy);
    return ok;
}

bool bc_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}
