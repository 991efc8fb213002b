#include "fit/stays/estimate.h"

#include "stats/scalar.h"

#include <stdlib.h>

static const char *const origin_names[] = {"expert", "setting", "fitted", "counts", "ward stay"};

/* How far an expert value is taken to be out, in logs or log odds. */
static const double EXPERT_STAY_SD = 0.35;
static const double EXPERT_SHARE_SD = 0.7;

static bc_provenance assumed(bool fixed)
{
    return (bc_provenance){.origin = fixed ? BC_BY_SETTING : BC_BY_EXPERT, .count = NAN};
}

bc_stay_estimate bc_stay_estimate_assume(const bc_expert *expert)
{
    bc_stay_estimate estimate = {
        .stays = expert->stays,
        .p_icu = assumed(expert->p_icu_fixed),
        .p_direct = assumed(expert->p_direct_fixed),
        .p_step_down = assumed(expert->p_step_down_fixed),
        .errors.branches = {expert->p_icu_fixed ? 0 : EXPERT_SHARE_SD,
                            expert->p_direct_fixed ? 0 : EXPERT_SHARE_SD,
                            expert->p_step_down_fixed ? 0 : EXPERT_SHARE_SD},
        .ratio = 1,
        .first_night_days = 0.5,
    };
    for (int stage = 0; stage < BC_STAGES; stage++)
        estimate.laws[stage] = assumed(expert->law_fixed[stage]);
    for (int unit = 0; unit < BC_CLASSES; unit++)
        estimate.errors.stay[unit] = expert->law_fixed[unit] ? 0 : EXPERT_STAY_SD;
    return estimate;
}

void bc_stay_estimate_override(bc_stay_estimate *estimate, const bc_stays_options *options)
{
    double p_icu = options->branches.p_icu;
    if (isnan(p_icu))
        return;
    estimate->stays.branches.p_icu = p_icu;
    estimate->p_icu = assumed(true);
    estimate->errors.branches.p_icu = 0;
}

static void report_law(const bc_stay_estimate *estimate, bc_stage stage, bc_findings *findings)
{
    const bc_provenance *from = &estimate->laws[stage];
    const bc_law *law = &estimate->stays.laws[stage];
    double mean = bc_law_mean(law);
    bc_parameter *parameter =
        bc_findings_add(findings, "stays", bc_stage_names[stage], mean, origin_names[from->origin]);
    parameter->count = from->count;
    if (from->se > 0) {
        parameter->low = mean * exp(-BC_Z_975 * from->se);
        parameter->high = mean * exp(BC_Z_975 * from->se);
    }
    bc_parameter_describe(parameter, "%s", bc_law_format(law).text);
}

static void report_share(const char *name, double share, const bc_provenance *from,
                         bc_findings *findings)
{
    bc_parameter *parameter =
        bc_findings_add(findings, "stays", name, share, origin_names[from->origin]);
    parameter->count = from->count;
    if (from->se > 0 && share > 0 && share < 1) {
        parameter->low = bc_logistic(bc_logit(share) - BC_Z_975 * from->se);
        parameter->high = bc_logistic(bc_logit(share) + BC_Z_975 * from->se);
    }
}

static void note_expert(bc_buffer *names, const char *name, const bc_provenance *from)
{
    if (from->origin == BC_BY_EXPERT)
        bc_buffer_printf(names, "%sstays.%s", names->length ? ", " : "", name);
}

void bc_stay_estimate_report(const bc_stay_estimate *estimate, bc_findings *findings)
{
    const bc_stays *stays = &estimate->stays;
    for (int stage = 0; stage < BC_STAGES; stage++)
        report_law(estimate, (bc_stage)stage, findings);
    report_share("p_icu", stays->branches.p_icu, &estimate->p_icu, findings);
    report_share("p_direct", stays->branches.p_direct, &estimate->p_direct, findings);
    report_share("p_step_down", stays->branches.p_step_down, &estimate->p_step_down, findings);
    for (int stage = 0; stays->has_outcomes && stage < BC_STAGES; stage++)
        if (stage != BC_STAGE_BEFORE_ICU) {
            char *name = bc_format("p_death.%s", bc_stage_names[stage]);
            bc_findings_add(findings, "stays", name, stays->p_death[stage], "fitted");
            free(name);
        }
}

void bc_stay_estimate_warn(const bc_stay_estimate *estimate, char level, bc_strings *warnings)
{
    const double hardly_any = 0.002;
    /* Counts never show the way to and from the ICU, so that is no news below level A. */
    bc_buffer names = {0};
    int stages = estimate->stays.branches.p_icu < hardly_any ? 1
                 : level == 'A'                              ? BC_STAGES
                                                             : BC_CLASSES;
    for (int stage = 0; stage < stages; stage++)
        note_expert(&names, bc_stage_names[stage], &estimate->laws[stage]);
    note_expert(&names, "p_icu", &estimate->p_icu);
    if (stages == BC_STAGES) {
        note_expert(&names, "p_direct", &estimate->p_direct);
        note_expert(&names, "p_step_down", &estimate->p_step_down);
    }
    if (names.length)
        bc_strings_add(warnings, "too little information to fit %s: expert values are used",
                       names.data);
    free(names.data);
}
