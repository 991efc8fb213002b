/* The parametric model of hospital/stays.h as a graph: each stage is a table of its quantiles. */
#include "sim/graph/kinds.h"

#include "sim/graph/presence.h"

#include <math.h>
#include <stdlib.h>

enum {
    STAGE_ARCS = BC_QUANTILES / 4,
    CURRENT_ARCS = 1 << 14, /* shared out among the cohorts by their expected patients */
    FEWEST_ARCS = 4,
    STARTS = 128, /* where who is present is not known; fewer if that would pass MOST_PRESENT */
    MOST_PRESENT = 1 << 22,
};

/* Beyond this, survival underflows. Past a triangular maximum the hazard is infinite. */
static const double MOST_HAZARD = 690;

/* How far some patients have got with a stage. */
typedef struct {
    bc_stage stage;
    double elapsed_days, hazard;
} stage_so_far;

typedef struct {
    bc_graph *graph;
    bc_inlet *inlet;
    const bc_stays *stays;
    int places[BC_CLASSES];
    bc_hazard_table by_hazard[BC_STAGES];
    float exponential[BC_QUANTILES];
    bc_arcs after_icu, icu[2]; /* whole stages; the ICU's by whether a ward follows */
} builder;

/* A patient who has outstayed the law begins the stage afresh. */
static stage_so_far so_far_in(const bc_stays *stays, bc_stage stage, double elapsed_days)
{
    double hazard = bc_law_cumulative_hazard(&stays->laws[stage], elapsed_days);
    return hazard <= MOST_HAZARD ? (stage_so_far){stage, elapsed_days, fabs(hazard)}
                                 : (stage_so_far){.stage = stage};
}

static void tabulate_hazards(builder *b, const bc_start *start)
{
    double longest[BC_STAGES] = {0};
    for (const bc_cohort *c = start->cohorts; c < start->cohorts + start->cohort_count; c++) {
        bc_stage stage = bc_position_stage(c->position);
        longest[stage] = fmax(longest[stage], c->elapsed_days);
    }
    longest[BC_STAGE_BEFORE_ICU] = longest[BC_STAGE_WARD];
    for (int stage = 0; stage < BC_STAGES; stage++) {
        const bc_law *law = &b->stays->laws[stage];
        b->by_hazard[stage] = bc_hazard_table_new(
            law, fmin(fabs(bc_law_cumulative_hazard(law, longest[stage])), MOST_HAZARD));
    }
    bc_quantiles_exponential(b->exponential);
}

static bc_length rest_of(const builder *b, const stage_so_far *so_far, int quantile)
{
    double hazard = so_far->hazard + b->exponential[quantile];
    return bc_length_of(bc_hazard_table_days(&b->by_hazard[so_far->stage], hazard) -
                        so_far->elapsed_days);
}

static double p_death(const builder *b, bc_stage stage)
{
    return b->stays->has_outcomes ? b->stays->p_death[stage] : 0;
}

/* The rest of a stage, on a way that does or does not lead to a ward after the ICU. */
static bc_arcs add_stage(builder *b, stage_so_far so_far, bool steps_down, int count)
{
    bc_stage stage = so_far.stage;
    bc_class class = stage == BC_STAGE_ICU ? BC_ICU : BC_WARD;
    bool goes_on = stage == BC_STAGE_BEFORE_ICU || (stage == BC_STAGE_ICU && steps_down);
    bc_arc onward = bc_graph_arc(b->graph, b->places[class], 0, b->places[!class],
                                 class == BC_ICU ? b->after_icu : b->icu[steps_down]);
    bc_arcs arcs = bc_graph_reserve(b->graph, count);
    double offset = bc_golden_point(arcs.first), owed = bc_golden_point(~arcs.first);
    double step = (double)BC_QUANTILES / count, dying = p_death(b, stage);
    for (int i = 0; i < count; i++) {
        bc_arc *arc = &b->graph->arcs[arcs.first + i];
        *arc =
            goes_on ? onward : bc_graph_last_arc(b->places[class], 0, bc_falls_due(&owed, dying));
        arc->length = rest_of(b, &so_far, (int)((i + offset) * step));
    }
    return arcs;
}

static bc_arcs add_whole_stage(builder *b, bc_stage stage, bool steps_down)
{
    return add_stage(b, (stage_so_far){.stage = stage}, steps_down, STAGE_ARCS);
}

typedef struct {
    bc_source source;
    double share;
    bc_source_day cell;
} kind;

static kind ward_kind(builder *b, bool dies)
{
    bc_length lengths[BC_QUANTILES];
    for (int i = 0; i < BC_QUANTILES; i++)
        lengths[i] = rest_of(b, &(stage_so_far){.stage = BC_STAGE_WARD}, i);
    const bc_bulk *bulk = bc_inlet_add_bulk(b->inlet, b->graph, b->places[BC_WARD], dies, lengths);
    double dying = p_death(b, BC_STAGE_WARD);
    return (kind){{bc_graph_unit(b->graph, b->places[BC_WARD]), .route = BC_ROUTE_WARD},
                  dies ? dying : 1 - dying,
                  {bulk->arcs, .bulk = bulk}};
}

static kind icu_kind(const builder *b, bc_route route, bc_class first, bc_arcs arcs)
{
    return (kind){{bc_graph_unit(b->graph, b->places[first]), .route = route}, 1, {.arcs = arcs}};
}

static void add_arrivals(builder *b)
{
    kind kinds[BC_ROUTES];
    int count = 0;
    kinds[count++] = icu_kind(b, BC_ROUTE_ICU, BC_ICU, b->icu[false]);
    kinds[count++] = icu_kind(b, BC_ROUTE_ICU_WARD, BC_ICU, b->icu[true]);
    kinds[count++] =
        icu_kind(b, BC_ROUTE_WARD_ICU, BC_WARD, add_whole_stage(b, BC_STAGE_BEFORE_ICU, false));
    kinds[count++] =
        icu_kind(b, BC_ROUTE_WARD_ICU_WARD, BC_WARD, add_whole_stage(b, BC_STAGE_BEFORE_ICU, true));
    kinds[count++] = ward_kind(b, false);
    if (b->stays->has_outcomes)
        kinds[count++] = ward_kind(b, true);

    bc_inlet *inlet = b->inlet;
    for (int i = 0; i < count; i++)
        *BC_APPEND(inlet->sources, inlet->source_count) = kinds[i].source;
    bc_inlet_add_cells(inlet, b->graph->horizon_days);
    for (int i = 0; i < count; i++) {
        for (int day = 0; day < b->graph->horizon_days; day++) {
            kinds[i].cell.day = day;
            inlet->cells[bc_inlet_cell(inlet, i, day)] = kinds[i].cell;
            inlet->shares[bc_inlet_cell(inlet, i, day)] = (float)kinds[i].share;
        }
    }
}

/* Draws who is present, by their cohorts, and returns the mean number of each. */
static double *draw_starts(bc_inlet *inlet, const bc_start *start)
{
    int count = start->cohort_count, *drawn = bc_alloc((size_t)count, sizeof *drawn), filled = 0;
    bool known = true;
    for (int i = 0; i < count; i++)
        known &= start->cohorts[i].p_present >= 1;
    int census = start->census[BC_WARD] + start->census[BC_ICU];
    inlet->start_count = known ? 1 : BC_MAX(BC_MIN(MOST_PRESENT / (census + 1), STARTS), 1);
    double *means = bc_alloc((size_t)count, sizeof *means);
    bc_presence *presence[] = {bc_presence_new(start, BC_WARD), bc_presence_new(start, BC_ICU)};
    for (int s = 0; s < inlet->start_count; s++) {
        for (int c = 0; c < BC_CLASSES; c++)
            bc_presence_draw(presence[c], bc_random_stream(0, (uint64_t)s, (uint64_t)c), drawn);
        for (int i = 0; i < count; i++) {
            means[i] += (double)drawn[i] / inlet->start_count;
            for (int k = 0; k < drawn[i]; k++)
                *BC_APPEND(inlet->present, filled) = i;
        }
    }
    inlet->census = filled / inlet->start_count;
    for (int c = 0; c < BC_CLASSES; c++)
        bc_presence_free(presence[c]);
    free(drawn);
    return means;
}

static int arcs_for(double share)
{
    return (int)fmax(fmin(share * CURRENT_ARCS, BC_QUANTILES), FEWEST_ARCS);
}

/* A first ward visit leads to the ICU by Bayes' rule (García-Vicuña et al., 5.2 A, over both
 * branches' survival). `share` is the cohort's of all current patients. */
static bc_inmates add_cohort(builder *b, const bc_cohort *cohort, double share, float *evidence)
{
    bc_stage stage = bc_position_stage(cohort->position);
    double days = cohort->elapsed_days, bound = stage == BC_STAGE_ICU;
    bc_inmates inmates = {.in_icu = stage == BC_STAGE_ICU};
    *evidence = inmates.in_icu ? -1 : 0;
    if (stage == BC_STAGE_WARD) {
        const bc_law *laws = b->stays->laws;
        double ratio =
            fmin(exp(fmin(bc_law_cumulative_hazard(&laws[stage], days), MOST_HAZARD) -
                     fmin(bc_law_cumulative_hazard(&laws[BC_STAGE_BEFORE_ICU], days), MOST_HAZARD)),
                 1e30);
        double prior = fmin(bc_branches_ward_to_icu(&b->inlet->branches), 1);
        *evidence = (float)fmax(ratio, 1e-20);
        bound = prior * *evidence / (prior * *evidence + (1 - prior));
    }
    if (!inmates.in_icu)
        inmates.ways[0] =
            add_stage(b, so_far_in(b->stays, stage, days), false, arcs_for(share * (1 - bound)));
    if (stage == BC_STAGE_AFTER_ICU)
        return inmates;
    stage_so_far so_far = so_far_in(b->stays, inmates.in_icu ? stage : BC_STAGE_BEFORE_ICU, days);
    for (int steps_down = 0; steps_down < 2; steps_down++)
        inmates.ways[1 + steps_down] =
            add_stage(b, so_far, steps_down, arcs_for(share * bound / 2));
    return inmates;
}

/* Cohorts of which nobody is ever present are left out. */
static void add_current(builder *b, const bc_start *start)
{
    bc_inlet *inlet = b->inlet;
    double *means = draw_starts(inlet, start);
    double census = inlet->census;
    int *renumbered = bc_alloc((size_t)start->cohort_count, sizeof *renumbered);
    /* A start that is itself an estimate needs fewer arcs, which then stay in the nearest cache. */
    double coarseness = inlet->start_count > 1 ? fmax(CURRENT_ARCS / (8 * census + 512), 1) : 1;
    inlet->inmates = bc_alloc((size_t)start->cohort_count, sizeof *inlet->inmates);
    inlet->evidence = bc_alloc((size_t)bc_padded(start->cohort_count), sizeof *inlet->evidence);
    for (int i = 0; i < start->cohort_count; i++) {
        if (means[i] == 0)
            continue;
        int at = renumbered[i] = inlet->inmate_count++;
        inlet->inmates[at] =
            add_cohort(b, &start->cohorts[i], means[i] / census / coarseness, &inlet->evidence[at]);
    }
    for (int i = 0; i < inlet->start_count * inlet->census; i++)
        inlet->present[i] = renumbered[inlet->present[i]];
    free(renumbered);
    free(means);
}

void bc_graph_add_parametric(bc_graph *graph, bc_inlet *inlet)
{
    const bc_model *model = inlet->part->model;
    builder b = {graph, inlet, &model->stays,
                 .places = {bc_graph_class_place(graph, inlet->part, BC_WARD),
                            bc_graph_class_place(graph, inlet->part, BC_ICU)}};
    inlet->branches = model->outlook.central.branches;
    tabulate_hazards(&b, &model->start);
    b.after_icu = add_whole_stage(&b, BC_STAGE_AFTER_ICU, false);
    for (int steps_down = 0; steps_down < 2; steps_down++)
        b.icu[steps_down] = add_whole_stage(&b, BC_STAGE_ICU, steps_down);
    add_arrivals(&b);
    add_current(&b, &model->start);
    for (int stage = 0; stage < BC_STAGES; stage++)
        bc_hazard_table_free(&b.by_hazard[stage]);
}
