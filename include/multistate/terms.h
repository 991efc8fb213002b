/* The covariates of the multistate model: how a patient becomes a row of numbers. */
#pragma once

#include "multistate/episodes.h"

#include <math.h>

enum {
    BC_TERM_AGE, /* decades above the reference age */
    BC_TERM_MALE,
    BC_TERM_SEVERE,
    BC_TERM_CRITICAL,
    BC_TERM_DATE, /* of the first admission, in months of 30 days from the mean */
    BC_TERM_DAYS, /* from here, BC_HISTORY_TERMS that change from one spell to the next */
    BC_TERM_ICU_BEFORE,
    BC_TERM_READMITTED,
    BC_TERM_AGE_DAYS,
    BC_TERM_AGE_ICU_BEFORE,
    BC_TERM_AGE_MALE,
    BC_TERM_AGE_SEVERE,
    BC_TERM_AGE_CRITICAL,
    BC_TERM_FURTHER, /* the first of the user's own columns */
    BC_HISTORY_TERMS = BC_TERM_AGE_MALE - BC_TERM_DAYS,
};

/* What is known of a patient on admission. */
typedef struct {
    float age;
    bc_sex sex;
    bc_severity severity;
    bc_state first_night;           /* the ward or the ICU */
    const bc_strings *column_names; /* of the further columns; may be in any order */
    const float *columns;           /* NAN where not known */
    bc_day admitted;
} bc_traits;

/* The known values of one trait. An unknown value is taken as their mean, and one beyond their
 * range as its nearer end. */
typedef struct {
    int known, missing;
    double mean, least, most;
    double origin; /* the value that is 0 in the row */
    double unit;   /* a large difference: 1 for a yes or no, else two standard deviations */
} bc_trait_summary;

typedef struct {
    bc_strings names;            /* of every term */
    bc_strings further;          /* the user's columns that hold a value, in byte order */
    bc_trait_summary *summaries; /* by term; those of history and of interactions are unused */
    int most_hospital_days;
} bc_terms;

bc_terms bc_terms_new(const bc_episodes *episodes);
void bc_terms_free(bc_terms *terms);

bc_traits bc_episode_traits(const bc_episodes *all, const bc_episode *episode);

/* Fills a value for each term. */
void bc_terms_row(const bc_terms *terms, const bc_traits *traits, bc_prior_care history,
                  float *row);

/* Rewrites only the terms of history, in a row whose age is filled. */
static inline void bc_terms_set_history(bc_prior_care history, int most_hospital_days, float *row)
{
    /* In doublings: a tenth day says less than a first. */
    row[BC_TERM_DAYS] = log2f(1.0F + (float)BC_MIN(history.hospital_days, most_hospital_days));
    row[BC_TERM_ICU_BEFORE] = history.icu_before;
    row[BC_TERM_READMITTED] = history.readmitted;
    row[BC_TERM_AGE_DAYS] = row[BC_TERM_AGE] * row[BC_TERM_DAYS];
    row[BC_TERM_AGE_ICU_BEFORE] = row[BC_TERM_AGE] * row[BC_TERM_ICU_BEFORE];
}

/* The weight of a term in the ridge penalty: 1 over the variance of its prior. */
double bc_terms_precision(const bc_terms *terms, int term);

/* Says what was missing, and what stands in for it. */
void bc_terms_warn(const bc_terms *terms, bc_strings *warnings);
/* The same for one patient, and for values beyond those that were fitted. */
void bc_terms_warn_of_patient(const bc_terms *terms, const bc_traits *traits, bc_strings *warnings);
