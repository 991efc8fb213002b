#include "fit/stays/estimate.h"

#include "fit/bands/hindcast.h"
#include "stats/scalar.h"

/* Below this many bed days, the counts have hardly moved a stay from its expert value. */
static const double LEAST_BED_DAYS = 100;

/* The bed days after the first census, which are the ones that teach. */
static double bed_days(const bc_course *course, bc_class unit)
{
    double sum = 0;
    bool begun = false;
    for (int t = 0; t < course->history->days; t++) {
        double census = course->units[unit].census[t];
        sum += begun && !isnan(census) ? census : 0;
        begun = begun || !isnan(census);
    }
    return sum;
}

static void stretch_laws(bc_stay_estimate *estimate, const bc_expert *expert,
                         const bc_course *course)
{
    estimate->stays = bc_course_stays(course, expert);
    for (int stage = 0; stage < BC_STAGES; stage++) {
        bc_class unit = stage == BC_STAGE_ICU ? BC_ICU : BC_WARD;
        const bc_reservoir_state *state =
            bc_reservoir_on(course->units[unit].reservoir, course->history->days - 1);
        if (expert->law_fixed[stage] || expert->law_fixed[unit] ||
            course->history->source == (bc_series)unit || bed_days(course, unit) < LEAST_BED_DAYS)
            continue;
        estimate->laws[stage].origin = stage < BC_CLASSES ? BC_BY_COUNTS : BC_BY_WARD;
        estimate->laws[stage].se = state->log_stretch_sd;
    }
}

/* The gain that fills the ward as the course found, when `to_icu` of it goes to the ICU. */
static double solve_gain(const bc_course *course, const bc_stays *stays, double to_icu)
{
    const bc_unit_course *ward = &course->units[BC_WARD];
    double whole_stays = 0;
    for (int j = 0; j < ward->entry.length; j++)
        whole_stays += ward->entry.at[j];
    whole_stays *= bc_course_unit_gain(course, BC_WARD, course->history->days - 1);
    bc_ward_shares shares = bc_stays_ward_shares(stays);
    return fmax(whole_stays + to_icu * (1 - shares.before_icu - shares.after_icu), to_icu);
}

void bc_stay_estimate_from_counts(bc_stay_estimate *estimate, const bc_expert *expert,
                                  const bc_course *course)
{
    const bc_history *history = course->history;
    int today = history->days - 1;
    stretch_laws(estimate, expert, course);

    double to_icu = bc_course_unit_gain(course, BC_ICU, today);
    if (course->gain_fixed)
        estimate->gain = course->first_gain;
    else if (expert->p_icu_fixed)
        estimate->gain =
            history->lead == BC_ICU ? to_icu : bc_course_unit_gain(course, BC_WARD, today);
    else
        estimate->gain = solve_gain(course, &estimate->stays, to_icu);

    bc_fit_errors errors = bc_hindcast_fit_errors(course, today);
    for (int unit = 0; unit < BC_CLASSES; unit++)
        if (estimate->laws[unit].origin == BC_BY_COUNTS || history->source == (bc_series)unit)
            estimate->errors.stay[unit] = errors.stay[unit];
    if (expert->p_icu_fixed)
        return;
    estimate->stays.branches.p_icu = bc_clamp(to_icu / estimate->gain, 0, 1);
    if (course->units[BC_ICU].shares ||
        (history->series[BC_SERIES_ICU] &&
         bed_days(course, BC_WARD) + bed_days(course, BC_ICU) >= LEAST_BED_DAYS)) {
        estimate->p_icu = (bc_provenance){BC_BY_COUNTS, errors.branches.p_icu, NAN};
        estimate->errors.branches.p_icu = errors.branches.p_icu;
    }
}
