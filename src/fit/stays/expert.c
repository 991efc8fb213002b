#include "fit/stays/expert.h"

#include "fit/tuning.h"

#include <math.h>

const char *const bc_stage_names[] = {"ward", "icu", "before_icu", "after_icu"};

/* Round figures for an acute respiratory epidemic. */
static const bc_stays assumed = {
    .laws = {[BC_STAGE_WARD] = {BC_WEIBULL, {1.1, 10}},
             [BC_STAGE_ICU] = {BC_WEIBULL, {1.2, 15}},
             [BC_STAGE_BEFORE_ICU] = {BC_WEIBULL, {1.6, 4.4}},
             [BC_STAGE_AFTER_ICU] = {BC_WEIBULL, {1.1, 10}}},
    .branches = {.p_icu = 0.12, .p_direct = 0.4, .p_step_down = 0.6},
};

static bc_law as_lognormal(const bc_law *law)
{
    const double sigma = 0.85;
    return (bc_law){BC_LOGNORMAL, {log(bc_law_mean(law)) - sigma * sigma / 2, sigma}};
}

static void read_law(bc_expert *expert, const bc_law_option *option, bc_stage stage)
{
    bc_law *law = &expert->stays.laws[stage];
    expert->family_fixed[stage] = option->fixed != BC_LAW_OPEN;
    expert->law_fixed[stage] = option->fixed == BC_LAW_GIVEN;
    if (expert->law_fixed[stage])
        *law = option->law;
    else if (option->law.family == BC_LOGNORMAL)
        *law = as_lognormal(law);
}

static bool read_share(double given, double *share)
{
    *share = isnan(given) ? *share : given;
    return !isnan(given);
}

/* Stays on the ward must be short enough for a faster pace to empty it as its week does. */
static void shorten(bc_expert *expert, const bc_history *history, double weekly_fall)
{
    bc_law *ward = &expert->stays.laws[BC_STAGE_WARD],
           *before_icu = &expert->stays.laws[BC_STAGE_BEFORE_ICU];
    double scale = 1 / fmax(weekly_fall * bc_law_mean(ward) / (BC_FASTEST_PACE / 4), 1);
    if (!expert->law_fixed[BC_STAGE_BEFORE_ICU])
        *before_icu = bc_law_scaled(before_icu, scale);
    *ward =
        bc_law_scaled(ward, fmin(scale, history->source == BC_SERIES_WARD ? CENSUS_ONLY_SCALE : 1));
}

bc_expert bc_expert_read(const bc_stays_options *options, const bc_history *history,
                         double weekly_fall)
{
    bc_expert expert = {.stays = assumed};
    bc_law *laws = expert.stays.laws;
    for (int stage = 0; stage < BC_STAGES; stage++)
        read_law(&expert, &options->laws[stage], (bc_stage)stage);
    if (!expert.law_fixed[BC_STAGE_WARD])
        shorten(&expert, history, weekly_fall);
    if (!expert.family_fixed[BC_STAGE_AFTER_ICU])
        laws[BC_STAGE_AFTER_ICU] = laws[BC_STAGE_WARD];

    bc_branches *branches = &expert.stays.branches;
    if (history->without_icu)
        branches->p_icu = 0;
    expert.p_icu_fixed = history->without_icu || history->lead == BC_ICU;
    expert.p_direct_fixed = read_share(options->branches.p_direct, &branches->p_direct);
    expert.p_step_down_fixed = read_share(options->branches.p_step_down, &branches->p_step_down);
    if (history->lead == BC_ICU)
        *branches = (bc_branches){.p_icu = 1, .p_direct = 1};
    return expert;
}

bc_ward_shares bc_stays_ward_shares(const bc_stays *stays)
{
    double plain = bc_law_mean(&stays->laws[BC_STAGE_WARD]);
    return (bc_ward_shares){
        (1 - stays->branches.p_direct) * bc_law_mean(&stays->laws[BC_STAGE_BEFORE_ICU]) / plain,
        stays->branches.p_step_down * bc_law_mean(&stays->laws[BC_STAGE_AFTER_ICU]) / plain,
    };
}
