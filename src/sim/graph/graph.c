#include "sim/graph/graph.h"

#include <string.h>

double bc_route_share(bc_route route, const bc_branches *branches)
{
    if (route == BC_ROUTE_ANY || route == BC_ROUTE_WARD)
        return route == BC_ROUTE_ANY ? 1 : 1 - branches->p_icu;
    bool direct = route == BC_ROUTE_ICU || route == BC_ROUTE_ICU_WARD;
    bool steps_down = route == BC_ROUTE_ICU_WARD || route == BC_ROUTE_WARD_ICU_WARD;
    return branches->p_icu * (direct ? branches->p_direct : 1 - branches->p_direct) *
           (steps_down ? branches->p_step_down : 1 - branches->p_step_down);
}

bc_arcs bc_graph_reserve(bc_graph *graph, int count)
{
    bc_arcs reserved = {graph->arc_count, (uint32_t)count};
    graph->arc_count += reserved.count;
    if (graph->arc_count > graph->arc_room) {
        graph->arc_room = BC_MAX(graph->arc_count + graph->arc_count / 2, 1 << 15);
        graph->arcs = bc_resize(graph->arcs, graph->arc_room, sizeof *graph->arcs);
    }
    if (count)
        memset(graph->arcs + reserved.first, 0, reserved.count * sizeof *graph->arcs);
    return reserved;
}

bc_arc bc_graph_arc(const bc_graph *graph, int place, bc_length length, int next_place,
                    bc_arcs next)
{
    bc_event ending = BC_EVENT_DISCHARGED;
    if (place != BC_HOME && next_place != BC_HOME)
        ending = bc_graph_class(graph, bc_graph_unit(graph, place)) ==
                         bc_graph_class(graph, bc_graph_unit(graph, next_place))
                     ? BC_EVENT_MOVED
                     : BC_EVENT_CROSSED;
    return (bc_arc){length, (uint16_t)(place * BC_EVENTS + ending), (uint16_t)next.count,
                    next.first};
}

bc_arc bc_graph_last_arc(int place, bc_length length, bool dies)
{
    bc_event ending = dies ? BC_EVENT_DIED : BC_EVENT_DISCHARGED;
    return (bc_arc){.length = length, .ending = (uint16_t)(place * BC_EVENTS + ending)};
}

int bc_graph_class_place(const bc_graph *graph, const bc_part *part, bc_class of)
{
    return bc_graph_place(graph, part->stream, part->unit == BC_ANY_UNIT ? (int)of : part->unit);
}

void bc_inlet_add_cells(bc_inlet *inlet, int horizon_days)
{
    inlet->row_days = bc_padded(horizon_days);
    inlet->cell_count = inlet->source_count * inlet->row_days;
    size_t count = (size_t)inlet->cell_count;
    inlet->cells = bc_alloc(count, sizeof *inlet->cells);
    inlet->shares = bc_alloc(count, sizeof *inlet->shares);
    inlet->fixed_rates = bc_alloc(count, sizeof *inlet->fixed_rates);
    inlet->usual_means = bc_alloc(count, sizeof *inlet->usual_means);
    for (int i = 0; i < inlet->cell_count; i++)
        inlet->cells[i].day = i % inlet->row_days;
}

const bc_bulk *bc_inlet_add_bulk(bc_inlet *inlet, bc_graph *graph, int place, bool dies,
                                 const bc_length *lengths)
{
    /* Multiples of the golden section of BC_QUANTILES pair times and lengths evenly. */
    enum { GOLDEN_SECTION = 2531, TIME_STEP = BC_DAY_TICKS };
    bc_bulk *bulk = *BC_APPEND(inlet->bulks, inlet->bulk_count) = bc_alloc(1, sizeof *bulk);
    bulk->arcs = bc_graph_reserve(graph, BC_QUANTILES);
    int horizon = graph->horizon_days, starts[BC_MAX_HORIZON + 2] = {0};
    uint16_t nights[BC_QUANTILES];
    for (int i = 0; i < BC_QUANTILES; i++) {
        bc_time time = inlet->time_of_day[i * GOLDEN_SECTION % BC_QUANTILES];
        nights[i] = (uint16_t)BC_MIN(bc_time_day(time + lengths[i]), horizon);
        starts[nights[i] + 1]++;
    }
    for (int night = 0; night < horizon; night++)
        starts[night + 1] += starts[night];
    for (int i = 0; i < BC_QUANTILES; i++) {
        unsigned time = inlet->time_of_day[i * GOLDEN_SECTION % BC_QUANTILES];
        /* What rounding takes off the time is added to the length. */
        bc_length length =
            BC_MIN(lengths[i] + (bc_length)(time % TIME_STEP), bc_length_outlasting(horizon));
        int at = starts[nights[i]]++;
        bulk->nights[at] = nights[i];
        bulk->patients[at] = (uint64_t)length << 32 | time / TIME_STEP;
        graph->arcs[bulk->arcs.first + at] = bc_graph_last_arc(place, length, dies);
    }
    for (int i = 0; i < BC_BULK_NIGHTS * BC_BULK_LANES; i++)
        bulk->gone[i / BC_BULK_LANES][i % BC_BULK_LANES] =
            (int16_t)starts[BC_MIN(i / BC_BULK_LANES, horizon)];
    return bulk;
}
