/* What is known of one site: its patient rows, if any, and its daily counts. */
#pragma once

#include "base/date.h"
#include "base/text.h"

typedef enum { BC_WARD, BC_ICU, BC_TOTAL } bc_class;
enum { BC_CLASSES = 2 }; /* those with beds of their own; BC_TOTAL is their sum */

/* The zero of each is "not known". */
typedef enum { BC_OUTCOME_UNKNOWN, BC_DISCHARGED, BC_DIED } bc_outcome;
typedef enum { BC_SEX_UNKNOWN, BC_FEMALE, BC_MALE } bc_sex;
typedef enum { BC_SEVERITY_UNKNOWN, BC_MODERATE, BC_SEVERE, BC_CRITICAL } bc_severity;

/* The bed is taken on each day d with start <= d < end. A same-day visit has start == end. */
typedef struct {
    bc_day start, end; /* end is BC_NO_DAY while the patient is there */
    bc_class unit;
} bc_visit;

/* One spell in hospital: one or more visits, each starting on the day that the last one ended,
 * and each in the other unit. */
typedef struct {
    int patient; /* the same for a readmission; counts from 0 in order of first admission */
    int first_visit, visit_count;
    float age; /* years, or NAN */
    bc_outcome outcome;
    bc_sex sex;
    bc_severity severity; /* on admission */
} bc_stay;

typedef enum {
    BC_SERIES_WARD, /* the census; these first three are in the order of bc_class */
    BC_SERIES_ICU,
    BC_SERIES_HOSPITALIZED,
    BC_SERIES_ADMISSIONS,
    BC_SERIES_ICU_ADMISSIONS,
    BC_SERIES_DISCHARGES, /* every exit from the hospital, deaths too */
    BC_SERIES_ICU_DISCHARGES,
    BC_SERIES_CASES,
    BC_SERIES_COUNT
} bc_series;

typedef struct {
    char *site;
    bc_day first_day, as_of; /* the first and last day that it covers */
    int days;                /* as_of - first_day + 1 */
    /* `days` values each, NAN where not known. Flows may be negative: those are corrections. */
    double *series[BC_SERIES_COUNT];

    /* In order of admission, ties in an order that does not depend on later events or on the
     * order of rows in the export. */
    bc_stay *stays;
    int stay_count;
    bc_visit *visits;
    int visit_count;
    bc_strings covariate_names;
    float *covariates; /* stay_count rows of covariate_names.count values, NAN where not known */
} bc_snapshot;

/* "ward", "icu", "total" */
extern const char *const bc_class_names[BC_TOTAL + 1];
/* The daily layout's headers. */
extern const char *const bc_series_names[BC_SERIES_COUNT];

/* A snapshot with no patients and every count unknown. */
bc_snapshot *bc_snapshot_new(const char *site, bc_day first_day, bc_day as_of);
void bc_snapshot_free(bc_snapshot *snapshot);

/* Fills every series but cases from the patient rows, from the first admission on. */
void bc_snapshot_count_patients(bc_snapshot *snapshot);

/* What was known at the end of `as_of`, which is not before the first day. This is the one place
 * where the future is hidden: later stays and visits go, and ends and outcomes that lay ahead
 * become unknown. Where two of ward, icu and hospitalized are known, it fills in the third. */
bc_snapshot *bc_snapshot_cut(const bc_snapshot *history, bc_day as_of);

/* Whether any value of the series is known. */
bool bc_snapshot_has(const bc_snapshot *snapshot, bc_series series);

static inline const bc_visit *bc_stay_visits(const bc_snapshot *snapshot, const bc_stay *stay)
{
    return snapshot->visits + stay->first_visit;
}

static inline const bc_visit *bc_stay_last_visit(const bc_snapshot *snapshot, const bc_stay *stay)
{
    return bc_stay_visits(snapshot, stay) + stay->visit_count - 1;
}
