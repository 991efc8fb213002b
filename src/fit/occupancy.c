#include "fit/occupancy.h"

#include "fit/kernel.h"
#include "multistate/sample.h"
#include "stats/scalar.h"

#include <stdlib.h>

/* By stage and day: the patients who are in it at the end of the day, and those who enter it. */
typedef struct {
    double present[BC_STAGES][BC_OCCUPANCY_DAYS], entries[BC_STAGES][BC_OCCUPANCY_DAYS];
} stage_flow;

/* Adds its entries to a stage, and the `share` of those who leave it to `next`, if any. */
static void follow_stage(stage_flow *flow, const bc_stays *stays, bc_stage stage, int days,
                         double share, double *next)
{
    double *present = flow->present[stage], before = present[0];
    const double *entries = flow->entries[stage];
    bc_kernel survival = bc_kernel_survival(&stays->laws[stage]);
    for (int day = 0; day <= days; day++) {
        present[day] += bc_kernel_apply_from_rest(&survival, entries, day);
        if (next)
            next[day] += share * (entries[day] + before - present[day]);
        before = present[day];
    }
}

/* Follows those who are present already, and those who enter, through the stages. */
static void follow_stages(const bc_stays *stays, stage_flow *flow, int days, double *ward,
                          double *icu)
{
    follow_stage(flow, stays, BC_STAGE_WARD, days, 0, NULL);
    follow_stage(flow, stays, BC_STAGE_BEFORE_ICU, days, 1, flow->entries[BC_STAGE_ICU]);
    follow_stage(flow, stays, BC_STAGE_ICU, days, stays->branches.p_step_down,
                 flow->entries[BC_STAGE_AFTER_ICU]);
    follow_stage(flow, stays, BC_STAGE_AFTER_ICU, days, 0, NULL);
    for (int day = 0; day <= days; day++) {
        icu[day] = flow->present[BC_STAGE_ICU][day];
        ward[day] = flow->present[BC_STAGE_WARD][day] + flow->present[BC_STAGE_BEFORE_ICU][day] +
                    flow->present[BC_STAGE_AFTER_ICU][day];
    }
}

static double tilted(const bc_cohort *cohort, double odds_ratio)
{
    double p = cohort->p_present;
    return cohort->patients * p * odds_ratio / (p * odds_ratio + 1 - p);
}

/* Given the total, each patient's odds of being present are all but exactly their own times one
 * factor, which this finds by bisection. */
static double odds_ratio_for_census(const bc_start *start, bc_class unit)
{
    double low = -30, high = 30;
    while (high - low > 1e-6) {
        double middle = (low + high) / 2, odds_ratio = exp(middle), present = 0;
        for (const bc_cohort *c = start->cohorts; c < start->cohorts + start->cohort_count; c++)
            present += bc_position_class(c->position) == unit ? tilted(c, odds_ratio) : 0;
        *(present < start->census[unit] ? &low : &high) = middle;
    }
    return exp(high);
}

/* Adds patients who have spent some days in a stage. One who has outstayed its law begins afresh.
 */
static void add_stayers(double *present, const bc_law *law, double elapsed_days, double patients,
                        int days)
{
    double so_far = bc_law_survival(law, elapsed_days), least = 1e-4 * patients;
    if (so_far < 1e-300) {
        elapsed_days = 0;
        so_far = 1;
    }
    double left = patients;
    for (int day = 0; day <= days && left > least; day++)
        present[day] += left = patients * bc_law_survival(law, elapsed_days + day) / so_far;
}

static void add_cohort(stage_flow *flow, const bc_stays *stays, const bc_cohort *cohort,
                       double patients, int days)
{
    bc_stage stage = bc_position_stage(cohort->position);
    double elapsed = cohort->elapsed_days, bound = 0;
    if (cohort->position == BC_IN_FIRST_WARD) { /* Bayes' rule */
        double p = bc_branches_ward_to_icu(&stays->branches);
        double movers = p * bc_law_survival(&stays->laws[BC_STAGE_BEFORE_ICU], elapsed);
        bound = movers > 0
                    ? movers / (movers + (1 - p) * bc_law_survival(&stays->laws[stage], elapsed))
                    : 0;
        add_stayers(flow->present[BC_STAGE_BEFORE_ICU], &stays->laws[BC_STAGE_BEFORE_ICU], elapsed,
                    bound * patients, days);
    }
    add_stayers(flow->present[stage], &stays->laws[stage], elapsed, (1 - bound) * patients, days);
}

void bc_occupancy_of_model(const bc_model *model, int days, bc_occupancy out[BC_CLASSES])
{
    for (int unit = 0; unit < BC_CLASSES; unit++) {
        out[unit].days = days;
        if (model->paths)
            bc_paths_expected(model->paths, (bc_class)unit, days, out[unit].kept,
                              out[unit].per_admission);
    }
    if (model->paths)
        return;

    stage_flow *flow = bc_alloc(2, sizeof *flow), *current = flow, *admitted = flow + 1;
    const bc_start *start = &model->start;
    const double odds_ratios[] = {odds_ratio_for_census(start, BC_WARD),
                                  odds_ratio_for_census(start, BC_ICU)};
    for (const bc_cohort *c = start->cohorts; c < start->cohorts + start->cohort_count; c++)
        add_cohort(current, &model->stays, c,
                   tilted(c, odds_ratios[bc_position_class(c->position)]), days);
    follow_stages(&model->stays, current, days, out[BC_WARD].kept, out[BC_ICU].kept);

    const bc_branches *b = &model->stays.branches;
    admitted->entries[BC_STAGE_WARD][0] = 1 - b->p_icu;
    admitted->entries[BC_STAGE_BEFORE_ICU][0] = b->p_icu * (1 - b->p_direct);
    admitted->entries[BC_STAGE_ICU][0] = b->p_icu * b->p_direct;
    follow_stages(&model->stays, admitted, days, out[BC_WARD].per_admission,
                  out[BC_ICU].per_admission);
    free(flow);
}

double bc_occupancy_of_new(const bc_occupancy *occupancy, const double *admissions, int ahead)
{
    double beds = 0;
    for (int day = 0; day < ahead; day++)
        beds += admissions[day] * occupancy->per_admission[ahead - 1 - day];
    return beds;
}

/* Between whole days the curve is taken as straight, and so it is before the first. */
static double read_curve(const double *curve, int days, double day)
{
    int before = (int)bc_clamp(day, 0, days - 1);
    return fmax(curve[before] + fmin(day - before, 1) * (curve[before + 1] - curve[before]), 0);
}

/* Of a day's own admissions, those still there that night. The stay is taken as exponential. */
static double first_night(const bc_occupancy *occupancy, double pace)
{
    double first = occupancy->per_admission[0], staying = occupancy->per_admission[1] / first;
    return staying < 0.999 ? first * (1 - pow(staying, pace)) / (pace * (1 - staying)) : first;
}

/* A pace changes the clock of every stay. An earlier admission came in the middle of its day. */
double bc_occupancy_at_paces(const bc_occupancy *occupancy, const double *admissions,
                             const double *paces, int ahead)
{
    double passed = paces[ahead - 1], beds = admissions[ahead - 1] * first_night(occupancy, passed);
    for (int day = ahead - 2; day >= 0; passed += paces[day--])
        beds += admissions[day] * read_curve(occupancy->per_admission, occupancy->days,
                                             passed + (paces[day] - 1) / 2);
    return beds + read_curve(occupancy->kept, occupancy->days, passed);
}
