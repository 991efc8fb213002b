/* The multistate model as a graph: each path of its sample is a chain of arcs. Paths count whole
 * days from date to date. Each patient keeps their time of day while the pace is 1. */
#include "sim/graph/kinds.h"

#include "multistate/sample.h"
#include "stats/scalar.h"

#include <stdlib.h>

/* The sources. The first two are paths of one leg. */
typedef enum {
    WARD_THEN_HOME,
    WARD_THEN_DEATH,
    WARD_AND_BACK,
    ICU,
    ICU_WARD,
    WARD_ICU,
    WARD_ICU_WARD,
    RETURNING,
    KINDS
} kind;

/* Beyond this many case mixes, bulk tables would not stay in the cache. */
enum { MOST_BULK_MIXES = 2 };

typedef struct {
    bc_graph *graph;
    bc_inlet *inlet;
    const bc_path_sample *sample;
    int places[BC_PLACE_HOME + 1];
    double scales[BC_STAGES]; /* on the length of each stage, for a scenario */
} builder;

static bc_route route_of(kind of)
{
    if (of == RETURNING)
        return BC_ROUTE_ANY;
    return of <= WARD_AND_BACK ? BC_ROUTE_WARD : (bc_route)(BC_ROUTE_ICU + (of - ICU));
}

/* By the first stay in hospital alone. */
static kind kind_of(const bc_packed_leg *path)
{
    if (path->place == BC_PLACE_ICU)
        return !path->outcome && path[1].place == BC_PLACE_WARD ? ICU_WARD : ICU;
    if (path->outcome)
        return path->outcome == BC_DIED ? WARD_THEN_DEATH : WARD_THEN_HOME;
    if (path[1].place == BC_PLACE_HOME)
        return WARD_AND_BACK;
    return !path[1].outcome && path[2].place == BC_PLACE_WARD ? WARD_ICU_WARD : WARD_ICU;
}

static bc_stage stage_of(const bc_packed_leg *path, const bc_packed_leg *leg)
{
    if (leg->place == BC_PLACE_ICU)
        return BC_STAGE_ICU;
    if (leg > path && leg[-1].place == BC_PLACE_ICU)
        return BC_STAGE_AFTER_ICU;
    return !leg->outcome && leg[1].place == BC_PLACE_ICU ? BC_STAGE_BEFORE_ICU : BC_STAGE_WARD;
}

static void find_scales(builder *b, const bc_set_stays *set)
{
    const bc_path_list *list = &b->sample->arrivals[0];
    double days[BC_STAGES] = {0}, legs[BC_STAGES] = {0};
    const bc_packed_leg *path = list->legs;
    for (const bc_packed_leg *leg = path; set && leg < list->legs + list->leg_count; leg++) {
        days[stage_of(path, leg)] += leg->place == BC_PLACE_HOME ? 0 : leg->days;
        legs[stage_of(path, leg)] += leg->place != BC_PLACE_HOME;
        path = leg->outcome ? leg + 1 : path;
    }
    for (int stage = 0; stage < BC_STAGES; stage++)
        b->scales[stage] = set && days[stage] > 0 && !isnan(set->mean_days[stage])
                               ? set->mean_days[stage] * legs[stage] / days[stage]
                               : 1;
}

/* Sets the arc of a path's first leg, and adds those of the others. */
static void add_path(builder *b, const bc_packed_leg *path, bool current, uint32_t at)
{
    for (const bc_packed_leg *leg = path;; leg++) {
        bc_length length =
            current && leg == path ? bc_length_left(leg->days, at) : bc_length_of(leg->days);
        double scale = leg->place == BC_PLACE_HOME ? 1 : b->scales[stage_of(path, leg)];
        if (scale != 1)
            length = bc_length_of(scale * length / BC_DAY);
        int place = b->places[leg->place];
        if (leg->outcome) {
            b->graph->arcs[at] = bc_graph_last_arc(place, length, leg->outcome == BC_DIED);
            return;
        }
        bc_arcs next = bc_graph_reserve(b->graph, 1);
        b->graph->arcs[at] = bc_graph_arc(b->graph, place, length, b->places[leg[1].place], next);
        at = next.first;
    }
}

static void add_current(builder *b)
{
    bc_inlet *inlet = b->inlet;
    const bc_packed_leg *path = b->sample->in_beds.legs;
    int each = b->sample->paths_each, count = b->sample->in_beds.path_count / each;
    inlet->start_count = 1;
    inlet->census = inlet->inmate_count = count;
    inlet->inmates = bc_alloc((size_t)count, sizeof *inlet->inmates);
    inlet->present = bc_alloc((size_t)count, sizeof *inlet->present);
    for (int patient = 0; patient < count; patient++) {
        bc_arcs arcs = inlet->inmates[patient].ways[0] = bc_graph_reserve(b->graph, each);
        inlet->present[patient] = patient;
        for (int i = 0; i < each; i++, path = bc_path_end(path))
            add_path(b, path, true, arcs.first + i);
    }
}

/* Each of those now at home has a small chance of being back on a day, so their number is as good
 * as Poisson. */
static void add_returns(builder *b)
{
    const bc_path_list *list = &b->sample->returns;
    bc_inlet *inlet = b->inlet;
    bc_arcs arcs = bc_graph_reserve(b->graph, list->path_count);
    const bc_packed_leg *path = list->legs;
    for (uint32_t i = 0; i < arcs.count; i++, path = bc_path_end(path)) {
        add_path(b, path + 1, false, arcs.first + i);
        if (path->days <= b->graph->horizon_days)
            inlet->fixed_rates[bc_inlet_cell(inlet, RETURNING, path->days - 1)] +=
                (float)b->sample->return_weight;
    }
    for (int day = 0; day < b->graph->horizon_days; day++)
        inlet->cells[bc_inlet_cell(inlet, RETURNING, day)].arcs = arcs;
}

static void count_kinds(const bc_path_list *list, int counts[KINDS])
{
    const bc_packed_leg *path = list->legs;
    for (int i = 0; i < list->path_count; i++, path = bc_path_end(path))
        counts[kind_of(path)]++;
}

/* Kept off 0 and 1, so that every route has a share to be a multiple of. */
static bc_branches fitted_branches(const bc_path_list *list)
{
    const double least = 1e-6;
    int n[KINDS] = {0};
    count_kinds(list, n);
    double icu = n[ICU] + n[ICU_WARD] + n[WARD_ICU] + n[WARD_ICU_WARD];
    return (bc_branches){bc_clamp(icu / list->path_count, least, 1 - least),
                         bc_clamp((n[ICU] + n[ICU_WARD]) / icu, least, 1 - least),
                         bc_clamp((n[ICU_WARD] + n[WARD_ICU_WARD]) / icu, least, 1 - least)};
}

static const bc_bulk *add_bulk(builder *b, const bc_path_list *list, kind of, int count)
{
    int *by_days = bc_alloc(BC_MAX_STAY_DAYS + 1, sizeof *by_days);
    const bc_packed_leg *path = list->legs;
    for (int i = 0; i < list->path_count; i++, path = bc_path_end(path))
        by_days[BC_MIN(path->days, BC_MAX_STAY_DAYS)] += kind_of(path) == of;
    bc_length lengths[BC_QUANTILES];
    for (int i = 0, days = 0, passed = by_days[0]; i < BC_QUANTILES; i++) {
        while (passed < (i + 0.5) * count / BC_QUANTILES)
            passed += by_days[++days];
        lengths[i] = bc_length_of(days * b->scales[BC_STAGE_WARD]);
    }
    free(by_days);
    return bc_inlet_add_bulk(b->inlet, b->graph, b->places[BC_PLACE_WARD], of == WARD_THEN_DEATH,
                             lengths);
}

static void add_mix(builder *b, int mix, const bc_branches *fitted)
{
    const bc_path_list *list = &b->sample->arrivals[mix];
    int counts[KINDS] = {0}, filled[KINDS] = {0};
    bc_source_day cells[KINDS] = {0};
    count_kinds(list, counts);
    for (kind k = 0; k < RETURNING; k++) {
        if (k < WARD_AND_BACK && counts[k] && b->sample->mix_count <= MOST_BULK_MIXES)
            cells[k].bulk = add_bulk(b, list, k, counts[k]);
        cells[k].arcs = cells[k].bulk ? cells[k].bulk->arcs : bc_graph_reserve(b->graph, counts[k]);
    }
    const bc_packed_leg *path = list->legs;
    for (int i = 0; i < list->path_count; i++, path = bc_path_end(path)) {
        kind k = kind_of(path);
        if (!cells[k].bulk)
            add_path(b, path, false, cells[k].arcs.first + filled[k]++);
    }
    for (int day = 0; day < b->graph->horizon_days; day++)
        for (kind k = 0; k < RETURNING && b->sample->mix_on[day] == mix; k++) {
            cells[k].day = day;
            b->inlet->cells[bc_inlet_cell(b->inlet, (int)k, day)] = cells[k];
            b->inlet->shares[bc_inlet_cell(b->inlet, (int)k, day)] =
                (float)(counts[k] / (list->path_count * bc_route_share(route_of(k), fitted)));
        }
}

static double set_or_fitted(double set, double fitted)
{
    return isnan(set) ? fitted : set;
}

/* The routes need not be independent, nor all in the sample, so branches that a scenario sets may
 * leave the shares short of a whole. */
static void set_branches(builder *b, const bc_branches *set)
{
    bc_inlet *inlet = b->inlet;
    bc_branches *own = &inlet->branches;
    *own = (bc_branches){set_or_fitted(set->p_icu, own->p_icu),
                         set_or_fitted(set->p_direct, own->p_direct),
                         set_or_fitted(set->p_step_down, own->p_step_down)};
    for (int day = 0; day < b->graph->horizon_days; day++) {

        double ward = 0, icu = 0;
        for (kind k = 0; k < RETURNING; k++)
            *(k < ICU ? &ward : &icu) +=
                inlet->shares[bc_inlet_cell(inlet, (int)k, day)] * bc_route_share(route_of(k), own);
        double p_icu = icu > 0 ? own->p_icu : 0;
        for (kind k = 0; k < RETURNING; k++)
            if (k < ICU ? ward > 0 : icu > 0)
                inlet->shares[bc_inlet_cell(inlet, (int)k, day)] *=
                    (float)(k < ICU ? (1 - p_icu) / ward : p_icu / icu);
    }
}

void bc_graph_add_multistate(bc_graph *graph, bc_inlet *inlet)
{
    const bc_part *part = inlet->part;
    builder b = {graph, inlet, bc_paths_sample(part->model->paths),
                 .places = {bc_graph_class_place(graph, part, BC_WARD),
                            bc_graph_class_place(graph, part, BC_ICU), BC_HOME}};
    find_scales(&b, part->set_stays);
    for (kind k = 0; k < KINDS; k++) {
        int place = b.places[k == ICU || k == ICU_WARD ? BC_PLACE_ICU : BC_PLACE_WARD];
        *BC_APPEND(inlet->sources, inlet->source_count) =
            (bc_source){bc_graph_unit(graph, place), route_of(k), k == RETURNING};
    }
    bc_inlet_add_cells(inlet, graph->horizon_days);
    inlet->branches = fitted_branches(&b.sample->arrivals[0]);
    add_current(&b);
    add_returns(&b);
    for (int mix = 0; mix < b.sample->mix_count; mix++)
        add_mix(&b, mix, &inlet->branches);
    if (part->set_stays)
        set_branches(&b, &part->set_stays->branches);
}
