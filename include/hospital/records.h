/* Rows as exports give them, and how patient rows become a snapshot's stays. */
#pragma once

#include "base/pool.h"
#include "hospital/snapshot.h"

#include <math.h>

/* Minutes since 1970 on the hospital's clock. A plain date is its first minute. */
typedef int32_t bc_minute;

#define BC_NO_MINUTE INT32_MAX
enum { BC_DAY_MINUTES = 24 * 60 };

/* Rounds down; BC_NO_MINUTE gives BC_NO_DAY. */
static inline bc_day bc_minute_day(bc_minute minute)
{
    if (minute == BC_NO_MINUTE)
        return BC_NO_DAY;
    return minute / BC_DAY_MINUTES - (minute % BC_DAY_MINUTES < 0);
}

/* A stay or a visit, with start <= icu_start <= icu_end <= end where those are given. */
typedef struct {
    const char *patient_id; /* NULL makes the row a patient of its own */
    const char *covariates; /* "diabetes=1,bmi=31.5,smoking=", or NULL */
    bc_minute start, end;
    bc_minute icu_start, icu_end; /* a spell in the ICU within a ward row */
    float age;
    uint8_t unit, outcome, sex, severity;
    int site;   /* which of an export's sites */
    int number; /* its line in an export, or its number in a stored feed */
} bc_record;

typedef struct {
    bc_record *items;
    int count;
    bc_pool text; /* holds their strings */
} bc_records;

typedef struct {
    int site, line; /* in an export */
    bc_day day;
    double values[BC_SERIES_COUNT]; /* NAN where not given */
} bc_daily_row;

typedef struct {
    bc_daily_row *items;
    int count;
} bc_daily_rows;

typedef struct {
    bc_holiday holiday;
    int list; /* the same for those that came in editions of one calendar */
} bc_holiday_row;

typedef struct {
    bc_holiday_row *items;
    int count;
    bc_pool text;
} bc_holiday_rows;

/* Something that was wrong with one row of an export. */
typedef struct {
    int line;
    const char *header, *kind, *reason;
    bool used; /* or else it was set aside */
} bc_row_note;

/* One site's patient rows from one run of exports. */
typedef struct {
    bc_records rows; /* sorted */
    bc_day as_of;    /* how far they reach; BC_NO_DAY before the first export */
    int max_stay_days;
} bc_feed;

/* What an export does to a feed. */
typedef struct {
    const bc_record **added, **removed;
    int added_count, removed_count;
    bc_day as_of;
    int max_stay_days;
} bc_feed_change;

void bc_records_free(bc_records *records);

/* The day of a row's latest event. */
bc_day bc_record_last_event(const bc_record *row);

/* Blanks what a row that starts by `day` says of later days. Returns the last that it blanked of
 * icu_end, icu_start and end, counting from 0; or -1. */
int bc_record_hide_after(bc_record *row, bc_day day);
/* Leaves what was known at the end of `day`, sorted. */
void bc_records_cut(bc_records *records, bc_day day);

/* Whether the row gives any count. */
bool bc_daily_row_is_known(const bc_daily_row *row);
bc_daily_row bc_daily_row_blank(bc_day day);
/* Copies the rows that fall within the snapshot's days into its series. */
void bc_daily_rows_to_series(const bc_daily_row *rows, int count, bc_snapshot *snapshot);

/* By patient, then by time. It is 0 only if all is equal but `site` and `number`. */
int bc_record_compare(const bc_record *a, const bc_record *b);
/* By identifier; rows without one come first, and are all equal. */
int bc_record_compare_ids(const bc_record *a, const bc_record *b);
/* By age, sex, severity and covariates, the known before the unknown. */
int bc_record_compare_traits(const bc_record *a, const bc_record *b);
/* By site, then bc_record_compare, then number. Their strings may move. */
void bc_records_sort(bc_records *records);

/* Gives a snapshot that has no patients those of one site's sorted rows, none of which starts
 * after its as_of. One patient takes one bed, and no row lasts beyond `max_stay_days`.
 *
 * No rule looks ahead: cutting the result at a day equals building it from rows cut at that day.
 * Returns the bc_stay.patient of `wanted_id`, which may be NULL, or else -1. */
int bc_records_to_stays(const bc_record *rows, int count, int max_stay_days, const char *wanted_id,
                        bc_snapshot *snapshot);

static inline int bc_order(double a, double b)
{
    return (a > b) - (a < b);
}

/* Equal, or both unknown. */
static inline bool bc_same_count(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}
