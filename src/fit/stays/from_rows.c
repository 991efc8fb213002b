#include "fit/stays/estimate.h"

#include "fit/stays/censored.h"
#include "stats/scalar.h"

#include <stdlib.h>

enum {
    LEAST_EVENTS = 10,    /* to fit a law */
    AMPLE_EVENTS = 200,   /* beyond which older days, and daily counts, may as well be forgotten */
    SHORTEST_MEMORY = 28, /* days */
    RECENT_MEMORY = 4,
    TRACE_NIGHTS = 43,
};

/* An expert's share counts as this many patients. */
static const double EXPERT_PATIENTS = 2;

typedef struct {
    bc_stay_estimate *estimate;
    const bc_expert *expert;
    bc_findings *findings;
    bc_strings *warnings;
    /* By position: the tables under the shortest memory that holds enough of its events. */
    bc_life_tables counted[BC_POSITIONS];
    bc_life_tables recent; /* empty if the memory is set */
    double volatility;     /* see bc_flow_volatility */
} fitting;

static double scarcest_events(const bc_life_tables *counted, bc_position position)
{
    const bc_life_table *table = &counted->tables[position];
    /* Moves to the ICU are rarer, so half as many of them must do. */
    return position == BC_IN_FIRST_WARD ? fmin(table->left_sum, 2 * table->to_icu_sum)
                                        : table->left_sum;
}

static void count_tables(fitting *f, const bc_fit_input *input)
{
    const bc_snapshot *site = input->site;

    bool automatic = isnan(input->options->stays.memory_days);
    int memory = automatic ? SHORTEST_MEMORY : (int)input->options->stays.memory_days;
    if (automatic)
        bc_life_tables_count(&f->recent, site, site->as_of, RECENT_MEMORY);
    bool settled[BC_POSITIONS] = {0};
    for (int left = BC_POSITIONS; left > 0; memory *= 2) {
        bc_life_tables counted;
        bc_life_tables_count(&counted, site, site->as_of, memory);
        for (int position = 0; position < BC_POSITIONS; position++) {
            double events = scarcest_events(&counted, (bc_position)position);
            if (position == BC_IN_FIRST_WARD) /* a site without an ICU must forget too */
                events = fmax(events, counted.tables[position].left_sum / 10);
            if (settled[position] || (automatic && events < AMPLE_EVENTS && memory < site->days))
                continue;
            f->counted[position] = counted;
            settled[position] = true;
            left--;
        }
    }
}

static bc_law_estimate to_fit(const fitting *f, bc_stage stage, double events)
{
    bc_provenance *from = &f->estimate->laws[stage];
    int needed = from->origin == BC_BY_COUNTS ? AMPLE_EVENTS : LEAST_EVENTS;
    from->count = round(events);
    return (bc_law_estimate){.law = f->estimate->stays.laws[stage],
                             .fit = !f->expert->law_fixed[stage] && events >= needed,
                             .any_family = !f->expert->family_fixed[stage]};
}

static void take_law(fitting *f, bc_stage stage, const bc_law_estimate *fitted)
{
    if (!fitted->fit)
        return;
    f->estimate->stays.laws[stage] = fitted->law;
    f->estimate->laws[stage].origin = BC_BY_ROWS;
    f->estimate->laws[stage].se = fitted->log_median_se;
    if ((int)stage < BC_CLASSES)
        f->estimate->errors.stay[stage] = fitted->log_median_se;
}

/* Where no law could be fitted, the expert's is still lengthened if far too few have left for it.
 */
static void lengthen_if_belied(fitting *f, bc_stage stage, const bc_life_table *table)
{
    const double factor = 3, longest_days = 365;
    bc_law *law = &f->estimate->stays.laws[stage];
    double nights = 0, exits = table->left_sum + table->to_icu_sum + EXPERT_PATIENTS;
    for (int night = 0; night < table->length; night++)
        nights += table->at_risk[night];
    double mean_days = fmin(nights / exits, longest_days);
    if (f->estimate->laws[stage].origin != BC_BY_EXPERT || mean_days < factor * bc_law_mean(law))
        return;
    *law = bc_law_scaled(law, mean_days / bc_law_mean(law));
    bc_strings_add(f->warnings,
                   "so few have left that the expert's stays.%s is lengthened to a mean of %.0f "
                   "days. If the export lacks those who have left, the forecast is far too high: "
                   "include the finished stays",
                   bc_stage_names[stage], mean_days);
}

static void give_up(fitting *f, bc_stage stage, bc_law_estimate *law)
{
    law->fit = false;
    bc_strings_add(f->warnings,
                   "the fit of stays.%s was set aside: so many such stays are still open that "
                   "their length cannot be told yet",
                   bc_stage_names[stage]);
}

static void add_trace(fitting *f, bc_stage stage, const bc_life_table *table,
                      const bc_censored_fit *fit)
{
    if (table->length == 0)
        return;
    char *name = bc_format("stay.%s", bc_stage_names[stage]);
    bc_trace *trace = bc_findings_add_trace(f->findings, name, 0, TRACE_NIGHTS);
    bc_censored_curves(table, fit, TRACE_NIGHTS, trace->observed, trace->fitted);
    free(name);
}

static void fit_single(fitting *f, bc_stage stage, bc_position position)
{
    const bc_life_table *table = &f->counted[position].tables[position];
    bc_censored_fit fit = {.leaving = to_fit(f, stage, table->left_sum), .first_night_days = NAN};
    if (fit.leaving.fit && !bc_censored_maximise(table, &fit))
        give_up(f, stage, &fit.leaving);
    take_law(f, stage, &fit.leaving);
    lengthen_if_belied(f, stage, table);
    add_trace(f, stage, table, &fit);
}

static bc_provenance counted_share(double yes, double all)
{
    return (bc_provenance){all >= LEAST_EVENTS ? BC_BY_ROWS : BC_BY_EXPERT,
                           fmin(sqrt(1 / (yes + 0.5) + 1 / (all - yes + 0.5)), 1), round(all)};
}

static double blend_share(double yes, double all, double expert)
{
    return (yes + EXPERT_PATIENTS * expert) / (all + EXPERT_PATIENTS);
}

/* From the shares that go to the ICU at once and that go by way of the ward. */
static void take_icu_shares(fitting *f, const bc_censored_fit *fit)
{
    const bc_life_tables *counted = &f->counted[BC_IN_FIRST_WARD];
    const bc_branches *expert = &f->expert->stays.branches;
    bc_stay_estimate *estimate = f->estimate;
    double at_once = counted->admitted_to_icu, moved = counted->tables[BC_IN_FIRST_WARD].to_icu_sum;
    double direct = blend_share(at_once, counted->admitted, expert->p_icu * expert->p_direct);
    double later = (1 - direct) * fit->p_moving, p_icu = direct + later;

    if (!f->expert->p_icu_fixed) {
        estimate->stays.branches.p_icu = p_icu;
        estimate->p_icu = counted_share(at_once + moved, counted->admitted);
        if (fit->fit_share)
            estimate->p_icu.se = fmin(hypot(direct / sqrt(at_once + 0.5),
                                            later * (1 - fit->p_moving) * fit->p_moving_logit_se) /
                                          (p_icu * (1 - p_icu)),
                                      1);
        estimate->errors.branches.p_icu = estimate->p_icu.se;
    }
    if (!f->expert->p_direct_fixed && at_once + moved >= LEAST_EVENTS) {
        estimate->stays.branches.p_direct = direct / p_icu;
        estimate->p_direct = counted_share(at_once, at_once + moved);
        estimate->errors.branches.p_direct = estimate->p_direct.se;
    }
}

/* Who is admitted can change within days. So the last week's entries to the ICU are held against
 * the fit, and the share moves by as much of the gap as stands out from chance (James–Stein). */
static void follow_icu_share(fitting *f, const bc_censored_fit *fit)
{
    bc_stay_estimate *estimate = f->estimate;
    bc_branches *branches = &estimate->stays.branches;
    const bc_life_table *table = &f->recent.tables[BC_IN_FIRST_WARD];
    double seen = f->recent.admitted_to_icu + table->to_icu_sum;
    double expected = f->recent.admitted * branches->p_icu * branches->p_direct +
                      bc_censored_expected_moves(table, fit);
    double gap = log((seen + 0.5) / (expected + 0.5)), noise = 1 / (expected + 0.5);
    if (gap * gap <= noise)
        return;
    double shift = f->volatility * (gap - noise / gap);
    branches->p_icu = bc_logistic(bc_logit(branches->p_icu) + shift);
    estimate->errors.branches.p_icu = estimate->p_icu.se = hypot(estimate->p_icu.se, shift);
}

static void fit_first_ward(fitting *f)
{
    const bc_life_table *table = &f->counted[BC_IN_FIRST_WARD].tables[BC_IN_FIRST_WARD];
    bc_censored_fit fit = {
        .leaving = to_fit(f, BC_STAGE_WARD, table->left_sum),
        .moving = to_fit(f, BC_STAGE_BEFORE_ICU, table->to_icu_sum),
        .p_moving = bc_clamp(bc_branches_ward_to_icu(&f->expert->stays.branches), 0.01, 0.99),
        .fit_share = table->left_sum + table->to_icu_sum >= LEAST_EVENTS,
        .first_night_days = f->estimate->at_any_hour ? NAN : f->estimate->first_night_days,
    };
    while (!bc_censored_maximise(table, &fit) && fit.fit_share) {
        if (fit.moving.fit)
            give_up(f, BC_STAGE_BEFORE_ICU, &fit.moving);
        else if (fit.leaving.fit)
            give_up(f, BC_STAGE_WARD, &fit.leaving);
        else
            fit.fit_share = false;
    }
    take_law(f, BC_STAGE_WARD, &fit.leaving);
    lengthen_if_belied(f, BC_STAGE_WARD, table);
    take_law(f, BC_STAGE_BEFORE_ICU, &fit.moving);
    if (fit.fit_share || f->counted[BC_IN_FIRST_WARD].admitted_to_icu >= LEAST_EVENTS)
        take_icu_shares(f, &fit);
    if (fit.fit_share && !f->expert->p_icu_fixed)
        follow_icu_share(f, &fit);
    add_trace(f, BC_STAGE_WARD, table, &fit);
}

static void fit_step_down(fitting *f)
{
    const bc_life_tables *counted = &f->counted[BC_IN_ICU];
    double left = counted->tables[BC_IN_ICU].left_sum;
    bc_stay_estimate *estimate = f->estimate;
    if (f->expert->p_step_down_fixed || left < LEAST_EVENTS)
        return;
    estimate->stays.branches.p_step_down =
        blend_share(counted->stepped_down, left, f->expert->stays.branches.p_step_down);
    estimate->p_step_down = counted_share(counted->stepped_down, left);
    estimate->errors.branches.p_step_down = estimate->p_step_down.se;
}

/* A position with few outcomes leans on the share of deaths over all of them. */
static void fit_deaths(fitting *f)
{
    double deaths = 0, outcomes = 0, left = 0;
    for (int position = 0; position < BC_POSITIONS; position++) {
        deaths += f->counted[position].deaths[position];
        outcomes += f->counted[position].outcomes[position];
        left += f->counted[position].tables[position].left_sum;
    }
    /* Where only deaths are marked, the known outcomes are no sample of all. */
    left -= f->counted[BC_IN_ICU].stepped_down;
    bc_stays *stays = &f->estimate->stays;
    stays->has_outcomes = outcomes >= LEAST_EVENTS && outcomes >= left / 2;
    for (int position = 0; stays->has_outcomes && position < BC_POSITIONS; position++)
        stays->p_death[bc_position_stage((bc_position)position)] =
            blend_share(f->counted[position].deaths[position],
                        f->counted[position].outcomes[position], deaths / outcomes);
}

void bc_stay_estimate_from_rows(bc_stay_estimate *estimate, const bc_expert *expert,
                                const bc_inflow *inflow, const bc_fit_input *input,
                                bc_findings *findings, bc_strings *warnings)
{
    fitting f = {.volatility = bc_flow_volatility(&inflow->own.trends[inflow->history->days - 1]),
                 .estimate = estimate,
                 .expert = expert,
                 .findings = findings,
                 .warnings = warnings};
    count_tables(&f, input);
    fit_first_ward(&f);
    fit_single(&f, BC_STAGE_ICU, BC_IN_ICU);
    if (!expert->family_fixed[BC_STAGE_AFTER_ICU] &&
        estimate->laws[BC_STAGE_WARD].origin != BC_BY_EXPERT) {
        estimate->stays.laws[BC_STAGE_AFTER_ICU] = estimate->stays.laws[BC_STAGE_WARD];
        estimate->laws[BC_STAGE_AFTER_ICU].origin = BC_BY_WARD;
    }
    fit_single(&f, BC_STAGE_AFTER_ICU, BC_IN_WARD_AFTER_ICU);
    fit_step_down(&f);
    fit_deaths(&f);
}
