#include "base/text_output.h"

#include <string.h>
#include <sys/stat.h>

static bool is_database(const char *path)
{
    static const char signature[] = "SQLite format 3";
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return false;
    char start[sizeof signature];
    bool found =
        fread(start, sizeof start, 1, file) == 1 && memcmp(start, signature, sizeof start) == 0;
    fclose(file);
    return found;
}

bool bc_text_output_open(bc_output *output, const char *path, mode_t mode, bc_error *error)
{
    if (is_database(path))
        return bc_fail(error, BC_USAGE, "%s is a database, and would be lost; name another file",
                       path);
    return bc_output_open(output, path, mode, error);
}
