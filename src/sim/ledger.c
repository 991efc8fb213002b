#include "sim/ledger.h"

#include <stdlib.h>
#include <string.h>

void bc_ledger_open(bc_ledger *ledger, const bc_graph *graph, bc_vectors vectors)
{
    ledger->graph = graph;
    ledger->vectors = vectors;
    ledger->stride = bc_series_stride(graph->horizon_days);
    size_t size = (size_t)graph->place_count * BC_EVENTS * ledger->stride;
    if (size > ledger->room) {
        free(ledger->counts);
        ledger->counts = bc_alloc(ledger->room = size, sizeof *ledger->counts);
    }
    size_t bytes = (size_t)BC_EVENT_TAKEN * ledger->stride * sizeof *ledger->counts;
    memset(bc_ledger_days(ledger, BC_HOME, 0), 0, bytes);
    for (int i = 0; i < graph->used_count; i++)
        memset(bc_ledger_days(ledger, graph->used_places[i], 0), 0, bytes);
}

void bc_ledger_free(bc_ledger *ledger)
{
    free(ledger->counts);
}

/* A place's days of each event. */
typedef struct {
    const int *entered, *moved, *crossed, *discharged, *died, *diverted;
    int *taken;
} events;

static events events_at(int *counts, int stride)
{
    return (events){counts + BC_EVENT_ENTERED * stride, counts + BC_EVENT_MOVED * stride,
                    counts + BC_EVENT_CROSSED * stride, counts + BC_EVENT_DISCHARGED * stride,
                    counts + BC_EVENT_DIED * stride,    counts + BC_EVENT_DIVERTED * stride,
                    counts + BC_EVENT_TAKEN * stride};
}

static events events_of(const bc_ledger *ledger, int place)
{
    return events_at(bc_ledger_days(ledger, place, 0), ledger->stride);
}

static inline int exits(const events *e, int day)
{
    return e->moved[day] + e->crossed[day] + e->discharged[day] + e->died[day] + e->diverted[day];
}

static void settle(const bc_ledger *ledger)
{
    const bc_graph *graph = ledger->graph;
    int stride = ledger->stride, horizon = graph->horizon_days;
    for (int i = 0; i < graph->used_count; i++) {
        events e = events_of(ledger, graph->used_places[i]);
        BC_FOR_EACH(day, stride)
            e.taken[day] = e.entered[day] - exits(&e, day);
        int sum = 0;
#pragma GCC unroll 4
        for (int day = 0; day <= horizon; day++)
            e.taken[day] = sum += e.taken[day];
    }
}
BC_VECTORISED(settle, (const bc_ledger *ledger), (ledger));

void bc_ledger_settle(const bc_ledger *ledger)
{
    settle_with[ledger->vectors](ledger);
}

static inline void add_days(int *sums, const int *days, int stride)
{
    BC_FOR_EACH(day, stride)
        sums[day] += days[day];
}

/* Over all places, entries less moves come to the admissions. Day 0's entries are not any. */
static inline void add_outside_flows(int *admissions, int *discharges, const events *e, int stride)
{
    BC_FOR_EACH(day, stride) {
        admissions[day] += (e->entered[day] - e->moved[day] - e->crossed[day]) * (day > 0);
        discharges[day] += e->discharged[day] + e->died[day];
    }
}

/* A move within the class is neither an admission to it nor a discharge. */
static inline void add_beds(int *row, const bc_bed_series *series, const events *e, bool of_class,
                            int stride)
{
    int *admissions = row + series->admissions, *discharges = row + series->discharges;
    add_days(row + series->taken, e->taken, stride);
    BC_FOR_EACH(day, stride) {
        int within = e->moved[day] * of_class;
        admissions[day] += (e->entered[day] - within) * (day > 0);
        discharges[day] += exits(e, day) - within;
    }
}

/* The sum of one stream's places of one class. */
static inline void report_class(const events *e, int stream, bc_class class,
                                const bc_row_layout *layout, int *row)
{
    const bc_bed_series *total = &layout->beds[BC_TOTAL];
    int stride = layout->stride;
    add_beds(row, &layout->beds[class], e, true, stride);
    add_days(row + total->taken, e->taken, stride);
    add_outside_flows(row + total->admissions, row + total->discharges, e, stride);
    if (layout->measures[BC_MEASURE_DEATHS] != BC_ABSENT) {
        add_days(row + layout->measures[BC_MEASURE_DISCHARGES], e->discharged, stride);
        add_days(row + layout->measures[BC_MEASURE_DEATHS], e->died, stride);
    }
    if (layout->stream_count) {
        const bc_stream_series *own = &layout->streams[stream];
        add_days(row + own->taken[class], e->taken, stride);
        add_days(row + own->taken[BC_TOTAL], e->taken, stride);
        add_outside_flows(row + own->admissions, row + own->discharges, e, stride);
    }
}

static void report(const bc_ledger *ledger, const bc_row_layout *layout, int *row)
{
    const bc_graph *graph = ledger->graph;
    const int *place = graph->used_places, *end = place + graph->used_count;
    int stride = ledger->stride, size = (BC_EVENT_TAKEN + 1) * stride;
    for (int stream = 0; stream < graph->stream_count; stream++) {
        int sums[BC_CLASSES][BC_EVENTS * BC_MOST_STRIDE], first = bc_graph_place(graph, stream, 0);
        for (int c = 0; c < BC_CLASSES; c++)
            memset(sums[c], 0, (size_t)size * sizeof *sums[c]);
        for (; place < end && *place < first + graph->unit_count; place++) {
            int unit = *place - first;
            add_days(sums[bc_graph_class(graph, unit)], bc_ledger_days(ledger, *place, 0), size);
            events e = events_of(ledger, *place);
            if (layout->unit_count)
                add_beds(row, &layout->beds[BC_FIRST_UNIT + unit], &e, false, stride);
        }
        for (int c = 0; c < BC_CLASSES; c++) {
            events e = events_at(sums[c], stride);
            report_class(&e, stream, (bc_class)c, layout, row);
        }
    }
}
BC_VECTORISED(report, (const bc_ledger *ledger, const bc_row_layout *layout, int *row),
              (ledger, layout, row));

void bc_ledger_report(const bc_ledger *ledger, const bc_row_layout *layout, int *row)
{
    report_with[ledger->vectors](ledger, layout, row);
}

void bc_ledger_report_demand(const bc_ledger *ledger, const bc_row_layout *layout, int *row)
{
    const bc_graph *graph = ledger->graph;
    for (int i = 0; i < graph->used_count; i++) {
        int place = graph->used_places[i], unit = bc_graph_unit(graph, place);
        const int *taken = bc_ledger_days(ledger, place, BC_EVENT_TAKEN);
        add_days(row + layout->beds[bc_graph_class(graph, unit)].demand, taken, ledger->stride);
        add_days(row + layout->beds[BC_TOTAL].demand, taken, ledger->stride);
        if (layout->unit_count)
            add_days(row + layout->beds[BC_FIRST_UNIT + unit].demand, taken, ledger->stride);
    }
}
