#include "jobs/archive.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *name_in(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *bc_archive_folder(const bc_settings *settings, const char *database, const char *name)
{
    char *key = bc_format("daemon.%s", name);
    const char *given = bc_settings_text(settings, key);
    free(key);
    return given ? bc_strdup(given)
                 : bc_format("%.*s%s", (int)(name_in(database) - database), database, name);
}

/* Room for what we add to a name. */
static char *shortened(const char *name)
{
    enum { MAX_STEM = 200, MAX_EXTENSION = 10 };
    const char *dot = strrchr(name, '.');
    const char *extension = dot && strlen(dot) <= MAX_EXTENSION ? dot : name + strlen(name);
    return bc_format("%.*s%s", (int)BC_MIN(extension - name, MAX_STEM), name, extension);
}

/* DATE, or for a name that is taken there DATE.2, and so on. A file keeps its name, since settings
 * may go by that. Only we write here, so the name stays free. */
static char *folder_for(const char *folder, const char *name)
{
    bc_date_text today = bc_date_format(bc_clock_day(bc_clock_now()));
    for (int number = 1;; number++) {
        char *day = number == 1 ? bc_format("%s/%s", folder, today.text)
                                : bc_format("%s/%s.%d", folder, today.text, number);
        char *path = bc_format("%s/%s", day, name);
        bool taken = lstat(path, &(struct stat){0}) == 0;
        free(path);
        if (!taken)
            return day;
        free(day);
    }
}

static bool write_reason(const char *path, const char *reason, bc_error *error)
{
    bc_output output;
    if (!bc_output_open(&output, path, 0640, error))
        return false;
    fprintf(output.stream, "%s\n", reason);
    return bc_output_close(&output, true, error);
}

static bool copy_file(int fd, const struct stat *status, const char *target, bc_error *error)
{
    bc_output output;
    if (!bc_output_open(&output, target, 0640, error))
        return false;
    char block[1 << 16];
    ssize_t length = 0;
    for (off_t at = 0; !ferror(output.stream) && (length = pread(fd, block, sizeof block, at)) > 0;
         at += length)
        fwrite(block, 1, (size_t)length, output.stream);
    if (length < 0)
        bc_error_set(error, BC_FAILED, "cannot copy to %s: %s", target, strerror(errno));
    /* Files are applied in the order of this time, should they ever be put back. */
    if (length >= 0 && fflush(output.stream) == 0)
        futimens(fileno(output.stream), (struct timespec[]){status->st_atim, status->st_mtim});
    return bc_output_close(&output, length >= 0, error);
}

static bool is_still(const char *path, const struct stat *status)
{
    struct stat now;
    return lstat(path, &now) == 0 && now.st_ino == status->st_ino && now.st_size == status->st_size;
}

static bool cannot_remove(const char *path, bc_error *error)
{
    bool forbidden = errno == EACCES || errno == EPERM || errno == EROFS;
    return bc_fail(error, forbidden ? BC_BAD_DATA : BC_FAILED, "cannot move %s: %s", path,
                   strerror(errno));
}

/* A sender may put a new file under the same name at any moment, and that one must stay. */
static bool move_file(const char *path, int fd, const char *target, bc_error *error)
{
    struct stat status;
    if (fstat(fd, &status) != 0)
        return cannot_remove(path, error);
    if (rename(path, target) == 0) {
        if (!is_still(target, &status))
            renameat2(AT_FDCWD, target, AT_FDCWD, path, RENAME_NOREPLACE);
        else if (status.st_uid == geteuid())
            fchmod(fd, status.st_mode & 0640);
        return true;
    }
    if (errno != EXDEV)
        return cannot_remove(path, error);
    if (!copy_file(fd, &status, target, error))
        return false;
    if (!is_still(path, &status) || unlink(path) == 0)
        return true;
    cannot_remove(path, error);
    unlink(target);
    return false;
}

bool bc_archive_move(const char *folder, const char *path, int fd, const char *reason,
                     bc_error *error)
{
    char *name = shortened(name_in(path)), *today = folder_for(folder, name);
    char *target = bc_format("%s/%s", today, name), *note = bc_format("%s.reason.txt", target);
    bool ok = bc_folder_make(today, 0750, error) &&
              (!reason || write_reason(note, reason, error)) && move_file(path, fd, target, error);
    if (!ok && reason)
        unlink(note);
    free(note);
    free(target);
    free(today);
    free(name);
    return ok;
}

/* Only plain files, and never through a link. */
static bool prune_day(DIR *folder, const char *day, bool dry_run, int64_t *files)
{
    int fd = openat(dirfd(folder), day, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *listing = fd < 0 ? NULL : fdopendir(fd);
    if (!listing)
        return errno == ENOTDIR || errno == ELOOP;
    int cause = 0;
    for (const struct dirent *item; !cause && (item = readdir(listing));) {
        struct stat status;
        if (fstatat(fd, item->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0 ||
            !S_ISREG(status.st_mode))
            continue;
        cause = dry_run || unlinkat(fd, item->d_name, 0) == 0 ? 0 : errno;
        *files += !cause;
    }
    closedir(listing);
    if (!dry_run)
        unlinkat(dirfd(folder), day, AT_REMOVEDIR); /* stays if somebody put more in it */
    errno = cause;
    return !cause;
}

static bool is_day_folder(const char *name, bc_day *day)
{
    char *number = bc_strdup(name), *date = strsep(&number, ".");
    bool is_ours = bc_date_parse(date, day) && (!number || !number[strspn(number, "0123456789")]);
    free(date);
    return is_ours;
}

bool bc_archive_prune(const char *folder, bc_day before, bool dry_run, int64_t *files,
                      bc_error *error)
{
    DIR *listing = opendir(folder);
    *files = 0;
    if (!listing)
        return errno == ENOENT ||
               bc_fail(error, BC_FAILED, "cannot read %s: %s", folder, strerror(errno));
    bool ok = true;
    for (const struct dirent *item; ok && (item = readdir(listing));) {
        bc_day day = 0;
        if (is_day_folder(item->d_name, &day) && day < before &&
            !prune_day(listing, item->d_name, dry_run, files))
            ok = bc_fail(error, BC_FAILED, "cannot prune %s/%s: %s", folder, item->d_name,
                         strerror(errno));
    }
    closedir(listing);
    return ok;
}
