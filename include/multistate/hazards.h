/* The fitted multistate model: a Cox model for each way out of the ward, the ICU and home. */
#pragma once

#include "base/error.h"
#include "hospital/findings.h"
#include "multistate/options.h"
#include "multistate/terms.h"
#include "stats/cox.h"

/* The ways out of a place: to each of the other three states, in the order of bc_state. Deaths
 * at home are not seen, so that one never has an event. */
enum { BC_EXITS = 3 };

static inline bc_state bc_exit_state(bc_state from, int exit)
{
    return (bc_state)(exit + (exit >= (int)from));
}

/* "ward_to_icu", "icu_to_died", ... */
extern const char *const bc_transition_names[BC_PLACES][BC_EXITS];

/* The patients of one site, ready to be fitted any number of times. */
typedef struct {
    bc_episodes episodes;
    bc_terms terms;
    double penalty, half_life_days;
    bc_day recent_mean_day; /* the date of admission that new patients are given */
} bc_study;

/* Refers to the snapshot. BC_BAD_DATA, with nothing to free, if it cannot support the model. */
bool bc_study_open(bc_study *study, const bc_snapshot *snapshot, const bc_study_options *options,
                   bc_error *error);
void bc_study_close(bc_study *study);

/* The spells in one place, as rows for the Cox models of its exits. */
typedef struct {
    bc_cox_data data; /* its events are those of the exit last chosen */
    bc_state from;
    int *start, *stop;
    bc_day *origin; /* the date on which the row's clock reads 0 */
    bc_state *next;
    bool *event, *leaves;
    double *weight;
    float *x;
} bc_design;

/* `weights` has one for each bc_stay.patient, where 0 leaves the patient out; NULL is all 1. */
bc_design bc_design_new(const bc_study *study, bc_state from, const double *weights);
/* Returns the number of events. */
int bc_design_choose_exit(bc_design *design, int exit);
void bc_design_free(bc_design *design);

typedef struct {
    int events;
    bool assumed;       /* a way out that nobody has taken yet, but that there must be */
    double recent;      /* what the hazard was multiplied by, to follow recent days */
    bc_cox_term *terms; /* one for each of the study's */
} bc_transition;

typedef struct {
    bc_transition exits[BC_EXITS];
    int rows;
    /* Each exit's cumulative baseline hazard, for days 0 to last_day (at least 1). The last day's
     * hazard goes on for ever. */
    double (*cumulative)[BC_EXITS];
    int last_day;
} bc_place_hazards;

typedef struct {
    bc_place_hazards places[BC_PLACES];
    int readmission_days; /* 0 if nobody has come back */
    int most_hospital_days;
} bc_hazards;

/* `weights` are as for the design. With `for_today`, each hazard is then scaled to fit the days
 * just before the as-of day. */
bc_hazards bc_hazards_fit(const bc_study *study, const double *weights, bool for_today);
void bc_hazards_free(bc_hazards *hazards);

/* Adds event counts and hazard ratios. */
void bc_hazards_describe(const bc_hazards *hazards, const bc_terms *terms, bc_findings *findings);
/* Says what was assumed, which bears on a forecast. */
void bc_hazards_warn(const bc_hazards *hazards, const bc_study *study, bc_strings *warnings);
/* Says what was thin, missing or left out, for those who read hazard ratios or one patient's risks.
 */
void bc_hazards_warn_of_ratios(const bc_hazards *hazards, const bc_study *study,
                               bc_strings *warnings);

typedef struct {
    double value;     /* NAN if the data cannot tell */
    double low, high; /* a 95% interval, or NAN */
} bc_estimate;

bc_estimate bc_hazard_ratio(const bc_cox_term *term);
