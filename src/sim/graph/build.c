#include "sim/graph/build.h"

#include "sim/graph/kinds.h"

#include <math.h>
#include <stdlib.h>

static int units_of(const bc_site_model *model)
{
    return model->unit_count ? model->unit_count : BC_CLASSES;
}

int bc_graph_places_needed(const bc_site_model *model)
{
    return 1 + BC_MAX(model->stream_count, 1) * units_of(model);
}

/* The factor that a scenario puts on a part's admissions to a unit. */
static double admissions_factor(const bc_graph *graph, const bc_part *part, int unit, int day)
{
    bc_day date = graph->as_of + 1 + day;
    double own = part->network ? bc_change_admissions(&graph->model->units[unit].change, date) : 1;
    return own * bc_change_admissions(&part->change, date);
}

static void scale_shares(const bc_graph *graph, bc_inlet *inlet)
{
    const bc_part *part = inlet->part;
    const double *unlisted = part->planned.unlisted;
    for (int day = 0; day < graph->horizon_days; day++)
        for (int i = 0; i < inlet->source_count; i++) {
            const bc_source *source = &inlet->sources[i];
            int cell = bc_inlet_cell(inlet, i, day), row = part->network ? source->unit : 0;
            inlet->usual_means[cell] =
                (float)(inlet->shares[cell] * bc_route_share(source->route, &inlet->branches) *
                        part->model->outlook.central.admissions[day]);
            inlet->shares[cell] *=
                (float)(admissions_factor(graph, part, source->unit, day) *
                        (unlisted ? unlisted[row * graph->horizon_days + day] : 1));
        }
}

/* How likely a booked patient is to be one of a source's, before any scenario. */
static double list_weight(const bc_inlet *inlet, const bc_booked *booked, int source)
{
    int cell = bc_inlet_cell(inlet, source, booked->day);
    bool fits = booked->unit == BC_ANY_UNIT || booked->unit == inlet->sources[source].unit;
    if (!fits || inlet->sources[source].returning)
        return 0;
    return inlet->shares[cell] * bc_route_share(inlet->sources[source].route, &inlet->branches);
}

/* A scenario with fewer admissions thins the list. One with more adds Poisson ones to it. */
static void add_list(const bc_graph *graph, bc_inlet *inlet, bc_booked booked)
{
    double all = 0, kept = 0, sum = 0;
    for (int i = 0; i < inlet->source_count; i++) {
        double weight = list_weight(inlet, &booked, i);
        all += weight;
        kept += weight *
                fmin(admissions_factor(graph, inlet->part, inlet->sources[i].unit, booked.day), 1);
    }
    if (!(kept > 0))
        return;
    *BC_APPEND(inlet->lists, inlet->list_count) =
        (bc_list){booked.day, booked.patients, (uint32_t)booked.day << 16 | (uint16_t)booked.unit,
                  (uint32_t)(fmin(booked.p_comes * kept / all, 1) * 0x1p31), inlet->option_count};
    for (int i = 0; i < inlet->source_count; i++) {
        double weight = list_weight(inlet, &booked, i);
        double factor = admissions_factor(graph, inlet->part, inlet->sources[i].unit, booked.day);
        int cell = bc_inlet_cell(inlet, i, booked.day);
        if (!(weight * factor > 0))
            continue;
        sum += weight * fmin(factor, 1);
        *BC_APPEND(inlet->options, inlet->option_count) =
            (bc_list_option){(uint32_t)(fmin(sum / kept, 1) * UINT32_MAX), inlet->cells[cell].arcs};
        inlet->fixed_rates[cell] +=
            (float)(booked.patients * booked.p_comes * weight / all * fmax(factor - 1, 0));
    }
    inlet->options[inlet->option_count - 1].bound = UINT32_MAX;
}

static void add_part(bc_graph *graph, int index)
{
    const bc_part *part = &graph->model->parts[index];
    bc_inlet *inlet = &graph->inlets[index];
    inlet->part = part;
    bc_quantiles_time_of_day(part->model->outlook.hour_shares, inlet->time_of_day);
    if (part->network)
        bc_graph_add_network(graph, inlet);
    else if (part->model->paths)
        bc_graph_add_multistate(graph, inlet);
    else
        bc_graph_add_parametric(graph, inlet);
    for (int i = 0; i < part->planned.booked_count; i++)
        add_list(graph, inlet, part->planned.booked[i]);
    scale_shares(graph, inlet);
    /* Every start has the same census, and all a cohort's ways begin in one place. */
    for (int i = 0; i < inlet->census; i++) {
        const bc_inmates *who = &inlet->inmates[inlet->present[i]];
        graph->census[bc_arc_place(&graph->arcs[who->ways[who->in_icu].first])]++;
    }

    for (int unit = 0; unit < graph->unit_count; unit++) {
        int *clock = &graph->clocks[bc_graph_place(graph, part->stream, unit)];
        if (part->unit == unit) /* it was fitted as a ward, whatever its class */
            *clock = bc_clock_of(index, BC_WARD);
        else if (part->unit == BC_ANY_UNIT && !(part->network && part->network->units[unit].closes))
            *clock = bc_clock_of(index, bc_graph_class(graph, unit));
    }
}

static bool ever_closes(const bc_graph *graph, int unit)
{
    const bc_staffing *beds = &graph->beds->units[unit].beds;
    for (int day = 1; beds->known && day <= graph->horizon_days; day++)
        if (beds->staffed[day] == 0)
            return true;
    return false;
}

static void offer_substitute(const bc_graph *graph, int closed, int unit, bc_closure *closure)
{
    bool closes = ever_closes(graph, unit);
    for (int i = 0; i < graph->model->part_count; i++)
        closes |=
            graph->model->parts[i].network && graph->model->parts[i].network->units[unit].closes;
    if (!closes && bc_graph_class(graph, unit) == bc_graph_class(graph, closed))
        *BC_APPEND(closure->substitutes, closure->substitute_count) = unit;
}

/* Its patients go to the units of its class that it overflows to, or else to any of that class.
 * NULL if there is none: they then stay, and count as more than it has beds for. */
static bc_closure *new_closure(const bc_graph *graph, int unit)
{
    const bc_unit_beds *own = &graph->beds->units[unit];
    bc_closure *closure = bc_alloc(1, sizeof *closure);
    for (int i = 0; i < own->overflow_count; i++)
        offer_substitute(graph, unit, own->overflow[i], closure);
    bool named = closure->substitute_count > 0;
    for (int other = 0; !named && other < graph->unit_count; other++)
        offer_substitute(graph, unit, other, closure);
    closure->next[graph->horizon_days] = graph->horizon_days * BC_DAY;
    for (int day = graph->horizon_days - 1; day >= 0; day--)
        closure->next[day] = own->beds.staffed[day + 1] ? closure->next[day + 1] : day * BC_DAY;
    if (closure->substitute_count)
        return closure;
    free(closure);
    return NULL;
}

static void add_closures(bc_graph *graph)
{
    for (int unit = 0; unit < graph->beds->unit_count; unit++) {
        if (!ever_closes(graph, unit))
            continue;
        if (!graph->closures)
            graph->closures = bc_alloc((size_t)graph->unit_count, sizeof(bc_closure *));
        graph->closures[unit] = new_closure(graph, unit);
    }
}

static void list_used_places(bc_graph *graph)
{
    bool *used = bc_alloc((size_t)graph->place_count, sizeof *used);
    for (uint32_t i = 0; i < graph->arc_count; i++)
        used[bc_arc_place(&graph->arcs[i])] = true;
    bool anywhere = graph->closures || graph->beds->limited;
    for (int place = 1; place < graph->place_count; place++)
        if (used[place] || anywhere)
            *BC_APPEND(graph->used_places, graph->used_count) = place;
    free(used);
}

bc_graph *bc_graph_new(const bc_site_model *model, const bc_beds *beds)
{
    bc_graph *graph = bc_alloc(1, sizeof *graph);
    *graph = (bc_graph){.model = model,
                        .beds = beds,
                        .as_of = model->parts[0].model->as_of,
                        .horizon_days = model->parts[0].model->outlook.horizon_days,
                        .unit_count = units_of(model),
                        .stream_count = BC_MAX(model->stream_count, 1),
                        .place_count = bc_graph_places_needed(model),
                        .inlets = bc_alloc((size_t)model->part_count, sizeof(bc_inlet))};
    graph->clocks = bc_alloc((size_t)graph->place_count, sizeof *graph->clocks);
    graph->census = bc_alloc((size_t)graph->place_count, sizeof *graph->census);
    for (int i = 0; i < model->part_count; i++)
        add_part(graph, i);
    for (bc_arc *arc = graph->arcs; arc < graph->arcs + graph->arc_count; arc++)
        arc->length = BC_MIN(arc->length, bc_length_outlasting(graph->horizon_days));
    add_closures(graph);
    list_used_places(graph);
    return graph;
}

static void free_inlet(bc_inlet *inlet)
{
    for (int i = 0; i < inlet->bulk_count; i++)
        free(inlet->bulks[i]);
    void *parts[] = {inlet->sources,     inlet->strays,      inlet->cells, inlet->shares,
                     inlet->fixed_rates, inlet->usual_means, inlet->bulks, inlet->inmates,
                     inlet->evidence,    inlet->present,     inlet->lists, inlet->options};
    for (size_t i = 0; i < BC_COUNT(parts); i++)
        free(parts[i]);
}

void bc_graph_free(bc_graph *graph)
{
    for (int i = 0; i < graph->model->part_count; i++)
        free_inlet(&graph->inlets[i]);
    for (int unit = 0; graph->closures && unit < graph->unit_count; unit++) {
        if (graph->closures[unit])
            free(graph->closures[unit]->substitutes);
        free(graph->closures[unit]);
    }
    free(graph->closures);
    free(graph->inlets);
    free(graph->arcs);
    free(graph->clocks);
    free(graph->census);
    free(graph->used_places);
    free(graph);
}
