/* How a site's counts came to be what they are, export by export. */
#pragma once

#include "hospital/records.h"

#include <stdlib.h>

/* A revision that changed a site's counts or patients. */
typedef struct {
    int64_t revision;
    bc_day last_day; /* the site's last day of data then */
    /* Whether this is the site as it first told of that day in full: after the last file that
     * added a count of the day, and before any that merely corrected. A day has at most one. */
    bool is_first_word;
} bc_site_revision;

typedef struct {
    bc_site_revision *items; /* oldest first; a later one may have an earlier last day */
    int count;
} bc_site_revisions;

/* A day's counts as they stood until a revision changed them. */
typedef struct {
    int64_t removed;
    bc_daily_row counts;
} bc_revised_day;

/* Revised counts are kept for this many days before the site's last day of data. */
enum { BC_REVISED_DAYS = 119 };

/* What a site's recent exports said, where it was not what is known now. A zeroed one is valid. */
typedef struct {
    bc_site_revisions revisions;
    bc_revised_day *days; /* the newest revision first */
    int day_count;
} bc_past_exports;

static inline void bc_past_exports_free(bc_past_exports *past)
{
    free(past->revisions.items);
    free(past->days);
}
