/* A network of named units as a graph: a table of arcs for each node and each weekday of entering
 * it. Tables are made as they are first led to, so a unit that a stream never reaches has none. */
#include "sim/graph/kinds.h"

#include "stats/random.h"

#include <math.h>
#include <stdlib.h>

/* A site's arcs are shared out by traffic. They are as many as stay in the processor's cache. */
enum { NEW_ARCS = 40000, CURRENT_ARCS = 20000, FEWEST_ARCS = 16 };

typedef struct {
    int unit;
    bc_entry entry;
    int weekday; /* of entering; for current patients, that of the as-of day */
    int nights;  /* that current patients had spent before the as-of day's; -1 for new ones */
    bc_arcs arcs;
} table;

typedef struct {
    bc_graph *graph;
    const bc_network *network;
    int stream;
    double new_arcs;                          /* this stream's share of them */
    bc_arcs (*made)[BC_ENTRIES][BC_WEEKDAYS]; /* by unit; no count until it is */
    table *tables;                            /* in the order that they are to be filled */
    int table_count;
} builder;

static bc_arcs plan_table(builder *b, table planned, double wanted)
{
    int count = (int)fmax(fmin(wanted, BC_QUANTILES), FEWEST_ARCS);
    planned.arcs = bc_graph_reserve(b->graph, count);
    *BC_APPEND(b->tables, b->table_count) = planned;
    return planned.arcs;
}

static bc_arcs arcs_into(builder *b, int unit, bc_entry entry, int weekday)
{
    bc_arcs *made = &b->made[unit][entry][weekday];
    if (!made->count)
        *made =
            plan_table(b, (table){unit, entry, weekday, .nights = -1},
                       b->network->units[unit].nodes[entry].traffic * b->new_arcs / BC_WEEKDAYS);
    return *made;
}

/* The unit at a point from 0 to 1 along the shares of that weekday's moves; -1 if none is open. */
static int destination_at(const bc_network *network, const bc_node *node, int weekday, double point)
{
    double left = 0;
    for (int unit = 0; unit < network->unit_count; unit++)
        left += node->destinations[unit] * network->units[unit].takes_moves[weekday];
    left *= point;
    for (int unit = 0; unit < network->unit_count; unit++) {
        left -= node->destinations[unit] * network->units[unit].takes_moves[weekday];
        if (left < 0)
            return unit;
    }
    return -1;
}

/* How a visit ends. */
typedef struct {
    bc_length length;
    int weekday;
    double p_moves;
} visit_end;

/* Goes through a table's visits from the shortest to the longest. */
typedef struct {
    const table *table;
    const bc_node *node;
    int days;       /* from the table's weekday to the day that is next in line */
    double staying; /* the chance of being there at the end of that day */
} life_table;

static int span_in_line(const life_table *life)
{
    return bc_span_of(life->days + BC_MAX(life->table->nights, 0));
}

static void pass_day(life_table *life)
{
    int weekday = (life->table->weekday + ++life->days) % BC_WEEKDAYS;
    life->staying *= 1 - life->node->p_ends[span_in_line(life)][weekday];
}

static visit_end end_by_days(life_table *life, double quantile, int most_days, uint32_t arc)
{
    while (1 - life->staying < quantile && life->days < most_days)
        pass_day(life);
    int weekday = (life->table->weekday + life->days) % BC_WEEKDAYS;
    return (visit_end){life->table->nights < 0 ? bc_length_of(life->days)
                                               : bc_length_left(life->days, arc),
                       weekday, life->node->p_moves[span_in_line(life)][weekday]};
}

/* A patient who has outstayed the law begins afresh. */
static visit_end end_by_law(const table *t, const bc_node *node, double quantile)
{
    const double most_hazard = 690;
    double elapsed_days = t->nights < 0 ? 0 : t->nights + 0.5;
    double hazard = fabs(bc_law_cumulative_hazard(&node->law, elapsed_days));
    if (!(hazard <= most_hazard))
        hazard = elapsed_days = 0;
    bc_length length = bc_length_of(
        bc_law_days_at_hazard(&node->law, fmin(hazard - log1p(-quantile), 700)) - elapsed_days);
    int days = bc_time_day(length + (t->nights < 0 ? BC_DAY / 2 : BC_DAY));
    return (visit_end){length, (t->weekday + days) % BC_WEEKDAYS, node->p_moves[0][0]};
}

static void fill_table(builder *b, table t)
{
    bc_graph *graph = b->graph;
    const bc_node *node = &b->network->units[t.unit].nodes[t.entry];
    life_table life = {&t, node, .days = t.nights < 0 ? -1 : 0, .staying = 1};
    int place = bc_graph_place(graph, b->stream, t.unit);
    int most_days = bc_time_day(bc_length_outlasting(graph->horizon_days)) + 1;
    double scale = graph->model->units[t.unit].change.stays;
    /* Each table has offsets of its own, so that their rounding errors cancel. */
    uint32_t salt = (uint32_t)(((t.unit * BC_ENTRIES + (int)t.entry) * BC_WEEKDAYS + t.weekday) +
                               (t.nights + 1) * 7919 + b->stream * 104729);
    bc_random offsets = bc_random_stream(0, salt, 0);
    double offset = bc_golden_point(salt), moves_owed = bc_random_uniform(&offsets);
    double deaths_owed = bc_random_uniform(&offsets);
    uint32_t moves = (uint32_t)bc_random_bits(&offsets);
    for (uint32_t i = 0; i < t.arcs.count; i++) {
        double quantile = (i + offset) / t.arcs.count;
        visit_end end = node->has_law ? end_by_law(&t, node, quantile)
                                      : end_by_days(&life, quantile, most_days, salt + i);
        bc_length length = scale == 1 ? end.length : bc_length_of(scale * end.length / BC_DAY);
        int next = bc_falls_due(&moves_owed, end.p_moves)
                       ? destination_at(b->network, node, end.weekday, bc_golden_point(moves++))
                       : -1;
        bc_arc arc =
            next < 0 ? bc_graph_last_arc(place, length, bc_falls_due(&deaths_owed, node->p_death))
                     : bc_graph_arc(graph, place, length, bc_graph_place(graph, b->stream, next),
                                    arcs_into(b, next, BC_TRANSFERRED, end.weekday));
        graph->arcs[t.arcs.first + i] = arc;
    }
}

static bool admits(const bc_network_unit *unit, int horizon_days)
{
    for (int day = 0; day < horizon_days; day++)
        if (unit->admitted[day] > 0)
            return true;
    return false;
}

static void add_arrivals(builder *b, bc_inlet *inlet)
{
    const bc_network *network = b->network;
    int horizon = b->graph->horizon_days;
    for (int unit = 0; unit < network->unit_count; unit++)
        if (admits(&network->units[unit], horizon))
            *BC_APPEND(inlet->sources, inlet->source_count) = (bc_source){.unit = unit};
    bc_inlet_add_cells(inlet, horizon);
    inlet->strays = bc_alloc((size_t)inlet->source_count, sizeof *inlet->strays);
    for (int i = 0; i < inlet->source_count; i++) {
        const bc_network_unit *unit = &network->units[inlet->sources[i].unit];
        const bc_stray *stray = &unit->stray;
        inlet->strays[i] = (bc_source_stray){
            (float)stray->sd_today, (float)(stray->sd * sqrt(1 - stray->memory * stray->memory)),
            (float)stray->memory};
        for (int day = 0; day < horizon; day++) {
            inlet->shares[bc_inlet_cell(inlet, i, day)] = (float)unit->admitted[day];
            inlet->cells[bc_inlet_cell(inlet, i, day)].arcs = arcs_into(
                b, inlet->sources[i].unit, BC_ADMITTED, bc_date_weekday(b->graph->as_of + 1 + day));
        }
    }
}

static void add_current(builder *b, bc_inlet *inlet)
{
    const bc_network *network = b->network;
    double census = 0;
    for (int part = 0; part < b->graph->model->part_count; part++) {
        const bc_network *any = b->graph->model->parts[part].network;
        for (int i = 0; any && i < any->occupant_count; i++)
            census += any->occupants[i].patients;
    }
    inlet->start_count = 1;
    inlet->inmate_count = network->occupant_count;
    inlet->inmates = bc_alloc((size_t)inlet->inmate_count, sizeof *inlet->inmates);

    for (int i = 0; i < network->occupant_count; i++) {
        const bc_occupants *who = &network->occupants[i];
        table rest = {who->unit, who->entry, bc_date_weekday(b->graph->as_of),
                      .nights = who->nights};
        inlet->inmates[i].ways[0] =
            plan_table(b, rest, CURRENT_ARCS * who->patients / fmax(census, 100));
        for (int k = 0; k < who->patients; k++)
            *BC_APPEND(inlet->present, inlet->census) = i;
    }
}

static double expected_admissions(const bc_part *part)
{
    double sum = 1;
    for (int day = 0; day < part->model->outlook.horizon_days; day++)
        sum += part->model->outlook.central.admissions[day];
    return sum;
}

void bc_graph_add_network(bc_graph *graph, bc_inlet *inlet)
{
    builder b = {graph, inlet->part->network, .stream = inlet->part->stream};
    b.made = bc_alloc((size_t)b.network->unit_count, sizeof *b.made);
    double all = 0;
    for (int i = 0; i < graph->model->part_count; i++)
        all += expected_admissions(&graph->model->parts[i]);
    b.new_arcs = NEW_ARCS * expected_admissions(inlet->part) / all;
    add_current(&b, inlet);
    add_arrivals(&b, inlet);
    for (int i = 0; i < b.table_count; i++)
        fill_table(&b, b.tables[i]);
    free(b.tables);
    free(b.made);
}
