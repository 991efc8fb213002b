#include "fit/stays/estimate.h"

#include "stats/scalar.h"

/* Below this many bed days, the counts have hardly moved a stay from its expert value. */
static const double LEAST_BED_DAYS = 100;

/* The bed days after the first census, which are the ones that teach. */
static double bed_days(const bc_inflow *inflow, bc_class unit)
{
    double sum = 0;
    bool begun = false;
    for (int t = 0; t < inflow->history->days; t++) {
        double census = inflow->classes[unit].census[t];
        sum += begun && !isnan(census) ? census : 0;
        begun = begun || !isnan(census);
    }
    return sum;
}

static void scale_laws(bc_stay_estimate *estimate, const bc_expert *expert, const bc_inflow *inflow)
{
    estimate->stays = bc_inflow_stays(inflow, expert);
    for (int stage = 0; stage < BC_STAGES; stage++) {
        bc_class unit = stage == BC_STAGE_ICU ? BC_ICU : BC_WARD;
        const bc_census_filter_state *state =
            bc_census_filter_on(inflow->classes[unit].filter, inflow->history->days - 1);
        if (expert->law_fixed[stage] || expert->law_fixed[unit] ||
            inflow->history->source == (bc_series)unit || bed_days(inflow, unit) < LEAST_BED_DAYS)
            continue;
        estimate->laws[stage].origin = stage < BC_CLASSES ? BC_BY_COUNTS : BC_BY_WARD;
        estimate->laws[stage].se = state->log_scale_sd;
    }
}

/* The ward's bed days for each one in the flow, as its filter found them. */
static double ward_days_found(const bc_inflow *inflow)
{
    const bc_class_inflow *ward = &inflow->classes[BC_WARD];
    double whole_stays = 0;
    for (int j = 0; j < ward->entry.length; j++)
        whole_stays += ward->entry.at[j];
    bc_law law = bc_census_filter_law(ward->filter);
    return whole_stays * bc_law_mean(&law) *
           bc_inflow_entry_ratio(inflow, BC_WARD, inflow->history->days - 1);
}

/* The filter took the expert's ICU share. With the fitted one, the stays that were not given are
 * scaled to fill the ward as before. */
static void keep_ward_days(bc_stays *stays, const bc_expert *expert, double per_admission)
{
    const bc_branches *b = &stays->branches;
    const double shares[BC_STAGES] = {[BC_STAGE_WARD] = 1 - b->p_icu,
                                      [BC_STAGE_BEFORE_ICU] = b->p_icu * (1 - b->p_direct),
                                      [BC_STAGE_AFTER_ICU] = b->p_icu * b->p_step_down};
    double given = 0, open = 0;
    for (int stage = 0; stage < BC_STAGES; stage++)
        *(expert->law_fixed[stage] ? &given : &open) +=
            shares[stage] * bc_law_mean(&stays->laws[stage]);
    for (int stage = 0; stage < BC_STAGES; stage++)
        if (stage != BC_STAGE_ICU && !expert->law_fixed[stage])
            stays->laws[stage] = bc_law_scaled(&stays->laws[stage],
                                               bc_clamp((per_admission - given) / open, 0.5, 2));
}

/* Or else the ratio is what fills it, when `to_icu` of the flow goes to the ICU. */
static double solve_ratio(const bc_inflow *inflow, const bc_stays *stays, double to_icu)
{
    double whole_stays = ward_days_found(inflow) / bc_law_mean(&stays->laws[BC_STAGE_WARD]);
    bc_ward_shares shares = bc_stays_ward_shares(stays);
    return fmax(whole_stays + to_icu * (1 - shares.before_icu - shares.after_icu), to_icu);
}

void bc_stay_estimate_from_counts(bc_stay_estimate *estimate, const bc_expert *expert,
                                  const bc_inflow *inflow)
{
    const bc_history *history = inflow->history;
    int today = history->days - 1;
    scale_laws(estimate, expert, inflow);

    double to_icu = bc_inflow_entry_ratio(inflow, BC_ICU, today);
    bool ward_fitted = estimate->laws[BC_STAGE_WARD].origin == BC_BY_COUNTS;
    if (inflow->ratio_fixed)
        estimate->ratio = inflow->first_ratio;
    else if (expert->p_icu_fixed || ward_fitted)
        estimate->ratio = bc_inflow_entry_ratio(inflow, history->lead, today);
    else
        estimate->ratio = solve_ratio(inflow, &estimate->stays, to_icu);

    bc_fit_errors errors = bc_inflow_errors(inflow, today);
    for (int unit = 0; unit < BC_CLASSES; unit++)
        if (estimate->laws[unit].origin == BC_BY_COUNTS || history->source == (bc_series)unit)
            estimate->errors.stay[unit] = errors.stay[unit];
    if (expert->p_icu_fixed)
        return;
    estimate->stays.branches.p_icu = bc_clamp(to_icu / estimate->ratio, 0, 1);
    if (ward_fitted)
        keep_ward_days(&estimate->stays, expert, ward_days_found(inflow) / estimate->ratio);
    if (inflow->classes[BC_ICU].shares ||
        (history->series[BC_SERIES_ICU] &&
         bed_days(inflow, BC_WARD) + bed_days(inflow, BC_ICU) >= LEAST_BED_DAYS)) {
        estimate->p_icu = (bc_provenance){BC_BY_COUNTS, errors.branches.p_icu, NAN};
        estimate->errors.branches.p_icu = errors.branches.p_icu;
    }
}
