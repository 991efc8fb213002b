/* The daily counts that the models may use: mended, and at the chosen level of information. */
#pragma once

#include "base/error.h"
#include "hospital/snapshot.h"

/* The calendar is learnt from so many days; and the flows and stays from the last so many. */
enum { BC_HISTORY_DAYS = 11 * 366, BC_RECENT_DAYS = 546 };

typedef struct {
    char level; /* 'A' to 'D', or 0 for the best that the data allows */
    enum { BC_SOURCE_AUTO, BC_SOURCE_ADMISSIONS, BC_SOURCE_CASES } source; /* of admissions */
    bool keeps_cases; /* however sparse they are */
} bc_history_options;

typedef struct {
    char level;
    bc_day first_day;
    int days;
    /* NULL for what the level hides or the site does not report. Otherwise NAN where unknown, as
     * are negative corrections. */
    double *series[BC_SERIES_COUNT];
    /* What admissions are read from: BC_SERIES_ADMISSIONS, BC_SERIES_CASES, or the lead's census.
     */
    bc_series source;
    int source_from;                 /* the first day of the source, if it began late */
    double *region[BC_SERIES_COUNT]; /* the like for all sites together, or NULL */
    bc_class lead;                   /* the ward, unless the site reports only an ICU */
    bool without_icu;                /* it reports nothing of an ICU */
    bool balanced;                   /* admissions less discharges account for the census */
    bool icu_balanced;               /* the same of the ICU's own */

    /* The source since the first day of data, for the growth curves. */
    double *whole_source;
    int whole_days;
} bc_history;

void bc_history_free(bc_history *history);

/* A view of the last `days` days or fewer, none before source_from. It owns nothing. */
bc_history bc_history_recent(const bc_history *history, int days);

void bc_history_drop(bc_history *history, bc_series series);
/* Forgets its first so many days, which are not all. */
void bc_history_skip(bc_history *history, int days);

/* The last day up to `day` with a value, or -1. The series may be NULL. */
int bc_series_last_known(const double *series, int day);
/* The mean of the known values in the week that begins on `first`, as far as that lies within the
 * series' `days`; NAN if there is none. The series may be NULL. */
double bc_series_week_mean(const double *series, int days, int first);
