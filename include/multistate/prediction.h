/* What the multistate model expects for one patient. A planning aid, not for clinical decisions. */
#pragma once

#include "multistate/hazards.h"

/* A duration is given as its mean and then these percentiles. */
enum { BC_DURATION_PERCENTILES = 5, BC_DURATION_FIGURES = 1 + BC_DURATION_PERCENTILES };
extern const int bc_duration_percents[BC_DURATION_PERCENTILES];

/* Later deaths rest on the few longest stays, or early in a wave on none at all. */
enum { BC_MORTALITY_DAYS = 60 };

/* Everything counts from admission or, for someone in a bed, from the as-of day. */
enum {
    BC_PREDICTED_DEATH, /* in hospital, after a readmission too, within BC_MORTALITY_DAYS */
    BC_PREDICTED_ICU,   /* a night there */
    BC_PREDICTED_DEATH_EVER,
    BC_PREDICTED_HOSPITAL_DAYS,
    BC_PREDICTED_ICU_DAYS = BC_PREDICTED_HOSPITAL_DAYS + BC_DURATION_FIGURES,
    BC_PREDICTED_ICU_DAYS_IF_ICU = BC_PREDICTED_ICU_DAYS + BC_DURATION_FIGURES,
    BC_PREDICTED_FIGURES = BC_PREDICTED_ICU_DAYS_IF_ICU + BC_DURATION_FIGURES,
};

typedef struct {
    /* The bc_stay.patient of someone in a bed; or -1 for a new patient with these traits, who
     * is taken to be admitted when the recent ones were. */
    int patient;
    bc_traits traits;
    int paths;
    int resamples; /* for the intervals; may be 0 */
} bc_question;

typedef struct {
    bc_state state;    /* at the start */
    int days_admitted; /* since the first admission */
    bc_estimate figures[BC_PREDICTED_FIGURES];
    /* The chance of each state at the end of days 0 to horizon_days. Without outcomes in the data,
     * home stands for having left, and death is NAN. */
    double (*chances)[BC_STATE_UNSEEN];
    int horizon_days;
} bc_prediction;

/* BC_USAGE if the patient is not in a bed, or a further
 * column is not in the data. Free `chances` after a success. */
bool bc_predict(const bc_study *study, const bc_sampling_options *options,
                const bc_question *question, bc_prediction *prediction, bc_strings *warnings,
                bc_error *error);
