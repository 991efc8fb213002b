#include "base/file.h"

#include "base/folder.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool bc_file_read(const char *path, size_t max_bytes, bc_buffer *contents, bc_error *error)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        return bc_fail(error, BC_FAILED, "cannot read %s: %s", path, strerror(errno));
    char block[8192];
    size_t length = 0, total = 0;
    do {
        length = fread(block, 1, sizeof block, file);
        bc_buffer_add(contents, block, length);
        total += length;
    } while (length == sizeof block && total <= max_bytes);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return bc_fail(error, BC_FAILED, "cannot read %s: %s", path, strerror(cause));
    if (total > max_bytes)
        return bc_fail(error, BC_BAD_DATA, "%s is larger than the limit of %zu bytes", path,
                       max_bytes);
    return true;
}

static FILE *open_temporary(bc_output *output, const char *path, mode_t mode)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    output->temporary = bc_format("%.*s.%s.%d.tmp", (int)(name - path), path, name, gettid());
    unlink(output->temporary); /* left by a killed process that had our id */
    int fd = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    return fd < 0 ? NULL : fdopen(fd, "w");
}

bool bc_output_open(bc_output *output, const char *path, mode_t mode, bc_error *error)
{
    struct stat status;
    *output = (bc_output){0};
    if (strcmp(path, "-") == 0)
        output->stream = stdout;
    else if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        output->stream = fopen(path, "we");
    else
        output->stream = open_temporary(output, path, mode);
    if (!output->stream) {
        bc_error_set(error, BC_FAILED, "cannot write %s: %s", path, strerror(errno));
        free(output->temporary);
        return false;
    }
    output->path = bc_strdup(path);
    return true;
}

bool bc_output_close(bc_output *output, bool written, bc_error *error)
{
    bool ok = written && fflush(output->stream) == 0 && !ferror(output->stream);
    if (ok && output->temporary)
        ok = fsync(fileno(output->stream)) == 0 && rename(output->temporary, output->path) == 0;
    if (written && !ok)
        bc_error_set(error, BC_FAILED, "cannot write %s: %s", output->path, strerror(errno));
    if (output->stream != stdout)
        fclose(output->stream);
    if (output->temporary && ok)
        ok = bc_folder_sync_name(output->path, error);
    else if (output->temporary)
        unlink(output->temporary);
    free(output->temporary);
    free(output->path);
    *output = (bc_output){0};
    return ok;
}
