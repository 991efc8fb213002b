/* What an export means for the rows that a site already has. */
#pragma once

#include "ingest/export.h"

typedef struct {
    bc_export *export; /* gains warnings and lines of description */
    const bc_export_site *site;
    bool force; /* apply it even if it looks truncated or older */
} bc_merge;

/* The name of the feed that the site's patient rows belong to. */
const char *bc_merge_feed_name(const bc_merge *merge);

/* The change points into the export and the feed. Free its two lists whatever the outcome. */
bool bc_merge_patients(const bc_merge *merge, const bc_feed *stored, bc_feed_change *change,
                       bc_error *error);

/* All lists are in order of day. Free the two results whatever the outcome. */
typedef struct {
    bc_daily_rows counts, totals; /* as stored; the latter are the values of cumulative columns */
    bc_daily_rows new_counts;     /* for the days that change; all blank if one is withdrawn */
    bc_daily_rows new_totals;     /* the export's own */
} bc_daily_merge;

bool bc_merge_days(const bc_merge *merge, bc_daily_merge *days, bc_error *error);

/* Both results point into the export and the stored rows; free their items. */
void bc_merge_holidays(const bc_merge *merge, const bc_holiday_rows *stored, bc_holiday_rows *added,
                       bc_holiday_rows *removed);
