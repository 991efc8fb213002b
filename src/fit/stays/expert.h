/* What is assumed of stays before any data is seen, and what the settings fix. */
#pragma once

#include "fit/options.h"

typedef struct {
    bc_stays stays;
    bool law_fixed[BC_STAGES];    /* by a setting */
    bool family_fixed[BC_STAGES]; /* the family of the law, though not its parameters */
    bool p_direct_fixed, p_step_down_fixed;
    /* The site has only one unit. The setting stays.p_icu is not read here: it replaces the share
     * after the fit, so that no fit can make up for a scenario's share with other stays. */
    bool p_icu_fixed;
} bc_expert;

/* How unsure fitted stays are: standard deviations of each unit's log stay, and of log odds. */
typedef struct {
    double stay[BC_CLASSES];
    bc_branches branches;
} bc_fit_errors;

/* Where there is only a census, the ward's stay is short enough for the greatest fall in its log
 * that each week brings. */
bc_expert bc_expert_read(const bc_stays_options *options, const bc_history *history,
                         double weekly_fall);

/* The ward time of the average ICU patient, in plain ward stays. */
typedef struct {
    double before_icu, after_icu;
} bc_ward_shares;

bc_ward_shares bc_stays_ward_shares(const bc_stays *stays);
