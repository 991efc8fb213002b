/* The parametric stays as estimated, with where each part came from. */
#pragma once

#include "fit/fitted.h"
#include "fit/inflow.h"

typedef enum {
    BC_BY_EXPERT, /* assumed, for want of data */
    BC_BY_SETTING,
    BC_BY_ROWS,   /* fitted to patient rows */
    BC_BY_COUNTS, /* fitted to daily counts */
    BC_BY_WARD,   /* copied or scaled from the ward stay */
} bc_origin;

typedef struct {
    bc_origin origin; /* of the value */
    double se;        /* of the log stay, or the log odds; 0 if not estimated */
    double count;     /* of events, or NAN */
} bc_provenance;

typedef struct {
    bc_stays stays;                                              /* the values */
    bc_provenance laws[BC_STAGES], p_icu, p_direct, p_step_down; /* of each */
    bc_fit_errors errors;                                        /* that the bands allow for */
    double ratio;            /* admissions for each one in the flow */
    bool at_any_hour;        /* admissions favour none */
    double first_night_days; /* see censored.h */
} bc_stay_estimate;

/* The expert values and settings, as an estimate to improve on. */
bc_stay_estimate bc_stay_estimate_assume(const bc_expert *expert);

/* Levels B to D: stay lengths, the ICU share and the ratio from the counts. */
void bc_stay_estimate_from_counts(bc_stay_estimate *estimate, const bc_expert *expert,
                                  const bc_inflow *inflow);

/* Level A: all of it by censored maximum likelihood. Adds the survival traces to the findings. */
void bc_stay_estimate_from_rows(bc_stay_estimate *estimate, const bc_expert *expert,
                                const bc_inflow *inflow, const bc_fit_input *input,
                                bc_findings *findings, bc_strings *warnings);

/* Puts stays.p_icu, if it is set, in the place of the fitted share. */
void bc_stay_estimate_override(bc_stay_estimate *estimate, const bc_stays_options *options);

/* Adds the parameters. */
void bc_stay_estimate_report(const bc_stay_estimate *estimate, bc_findings *findings);
/* Warns if expert values stand in for what matters. */
void bc_stay_estimate_warn(const bc_stay_estimate *estimate, char level, bc_strings *warnings);
