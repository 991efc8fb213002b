/* What both synthetic hospitals need to write a folder of nightly exports. */
#pragma once

#include "base/date.h"
#include "base/error.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static inline bool bc_generate_check_nights(bc_day first, bc_day last, bc_error *error)
{
    enum { MAX_NIGHTS = 10000 };
    return (first <= last && last - first < MAX_NIGHTS) ||
           bc_fail(error, BC_USAGE,
                   "the nights from %s to %s are %s; check --first-night and --as-of",
                   bc_date_format(first).text, bc_date_format(last).text,
                   first > last ? "none" : "too many");
}

static inline bool bc_generate_make_folder(const char *folder, bc_error *error)
{
    return mkdir(folder, 0777) == 0 || errno == EEXIST ||
           bc_fail(error, BC_FAILED, "cannot create %s: %s", folder, strerror(errno));
}
