/* A site as a graph, which is all that the replications know of it.
 *
 * An arc is one stay in one place, with its length. It leads to a run of equally likely arcs, of
 * which the patient takes one next, or to none if they are gone for good. Each model of patients'
 * moves is turned into such arcs once, so that a step of any of them is the same few look-ups. */
#pragma once

#include "hospital/beds.h"
#include "hospital/site_model.h"
#include "sim/graph/quantiles.h"
#include "sim/graph/vectors.h"

/* What is counted for each place and day. All between the first and the last end a stay. */
typedef enum {
    BC_EVENT_ENTERED,
    BC_EVENT_MOVED,   /* to a place of the same class */
    BC_EVENT_CROSSED, /* to one of the other class */
    BC_EVENT_DISCHARGED,
    BC_EVENT_DIED,
    BC_EVENT_DIVERTED,
    BC_EVENT_TAKEN, /* not an event, but the beds taken as a result of them */
    BC_EVENTS = 8,
} bc_event;

/* A place is a unit as one stream uses it, or home, where those who will be back wait. */
enum { BC_HOME = 0, BC_MAX_PLACES = UINT16_MAX / BC_EVENTS };

typedef struct {
    uint32_t first, count;
} bc_arcs;

typedef struct {
    bc_length length; /* once the graph is built, at most bc_length_outlasting */
    uint16_t ending;  /* place * BC_EVENTS + the event that ends it */
    uint16_t next_count;
    uint32_t next_first;
} bc_arc;

static inline uint32_t bc_arcs_pick(bc_arcs arcs, uint32_t bits)
{
    return arcs.first + (uint32_t)((uint64_t)bits * arcs.count >> 32);
}

static inline int bc_arc_place(const bc_arc *arc)
{
    return arc->ending / BC_EVENTS;
}

/* The ways through the ICU whose shares a replication's world may change. */
typedef enum {
    BC_ROUTE_ANY,
    BC_ROUTE_WARD,
    BC_ROUTE_ICU, /* directly, and leaving from there */
    BC_ROUTE_ICU_WARD,
    BC_ROUTE_WARD_ICU,
    BC_ROUTE_WARD_ICU_WARD,
    BC_ROUTES
} bc_route;

double bc_route_share(bc_route route, const bc_branches *branches);

/* New patients of one kind, whose number on each day is Poisson. */
typedef struct {
    int unit; /* that admits them */
    bc_route route;
    bool returning; /* from home, at their own rate and not as a share of the admissions */
} bc_source;

/* How a source's share strays: see bc_stray. */
typedef struct {
    float start_sd, step_sd, memory;
} bc_source_stray;

/* One random word makes a patient for each lane. */
enum { BC_BULK_LANES = 4, BC_BULK_NIGHTS = 32 };

/* Equally likely new patients whose one stay is all there is to them. These are most of a
 * forecast's work, so each is one look-up, which gives both the time of day and the length. */
typedef struct {
    bc_arcs arcs; /* BC_QUANTILES of them, in order of nights */
    /* The length in the high half, and in the low half the time of day in 1,024ths. */
    uint64_t patients[BC_QUANTILES];
    uint16_t nights[BC_QUANTILES]; /* at a pace of 1, up to the horizon */
    /* For each number of nights, how many of them stay no more; repeated for each of the lanes. */
    int16_t gone[BC_BULK_NIGHTS][BC_BULK_LANES];
} bc_bulk;

/* One source on one day: a cell. */
typedef struct {
    bc_arcs arcs;        /* its patients' first */
    const bc_bulk *bulk; /* the same in that form, or NULL */
    int day;
} bc_source_day;

/* Current patients who are alike. Under the parametric model, which of three ways they take depends
 * on the world: through no more ICU, through it and out, or through it and a ward. */
typedef struct {
    bc_arcs ways[3];
    bool in_icu;
} bc_inmates;

/* Each of these comes with a chance, and then takes the first of some options whose bound is not
 * below a random number. */
typedef struct {
    int day, patients;
    uint32_t name;        /* by day and unit, which holds when a scenario leaves others out */
    uint32_t comes_below; /* the chance, out of 2^31 */
    int first_option;
} bc_list;

typedef struct {
    uint32_t bound;
    bc_arcs arcs;
} bc_list_option;

/* How one part's patients come into the graph. */
typedef struct {
    const bc_part *part;
    bc_branches branches;               /* in the central world */
    uint16_t time_of_day[BC_QUANTILES]; /* of admissions */

    bc_source *sources;
    int source_count;
    bc_source_stray *strays; /* by source; NULL if none strays */
    /* Each source has a row of cells, a padded count of days. A cell's mean is its share times the
     * day's admissions and the route's share, plus its fixed rate. */
    int row_days, cell_count;
    bc_source_day *cells;
    float *shares, *fixed_rates;
    float *usual_means; /* in the central world, with no list and no scenario */
    bc_bulk **bulks;
    int bulk_count;

    bc_inmates *inmates;
    int inmate_count;
    /* Padded: the factor on each one's odds of being bound for the ICU, or -1 if they are there.
     * NULL if all have one way. */
    float *evidence;
    /* For each of some equally likely starts, the inmates that each of `census` patients is one of.
     */
    int *present;
    int start_count, census;

    bc_list *lists;
    bc_list_option *options;
    int list_count, option_count;
} bc_inlet;

static inline int bc_inlet_cell(const bc_inlet *inlet, int source, int day)
{
    return source * inlet->row_days + day;
}

/* Where a closed unit's patients go. */
typedef struct {
    bc_time next[BC_MAX_HORIZON + 1]; /* from each day, the start of the first with no beds */
    int *substitutes;                 /* units, which are equally likely */
    int substitute_count;
} bc_closure;

/* Clock 0 has a pace of 1 throughout. Then each part has one for each class. */
static inline int bc_clock_of(int part, bc_class of)
{
    return 1 + part * BC_CLASSES + (int)of;
}

/* Read-only once built, so threads may share it. */
typedef struct {
    const bc_site_model *model;
    const bc_beds *beds;
    bc_day as_of;
    int horizon_days;
    int unit_count;   /* the named ones; or else two, the classes */
    int stream_count; /* at least 1 */
    int place_count;
    int *used_places, used_count; /* those that anybody can reach, home aside */
    int *clocks;                  /* by place */
    int *census;                  /* by place, at the start */
    bc_closure **closures;        /* by unit, NULL for one that stays open; NULL if all do */
    bc_arc *arcs;
    uint32_t arc_count, arc_room;
    bc_inlet *inlets; /* by part */
} bc_graph;

static inline int bc_graph_place(const bc_graph *graph, int stream, int unit)
{
    return 1 + stream * graph->unit_count + unit;
}

static inline int bc_graph_unit(const bc_graph *graph, int place)
{
    return (place - 1) % graph->unit_count;
}

static inline int bc_graph_stream(const bc_graph *graph, int place)
{
    return (place - 1) / graph->unit_count;
}

static inline bc_class bc_graph_class(const bc_graph *graph, int unit)
{
    return graph->model->unit_count ? graph->model->units[unit].class : (bc_class)unit;
}

/* When a stay in a place from `now` to `then` is cut short, because it would take in a night on
 * which the unit is closed; or else `then`. */
static inline bc_time bc_graph_closing(const bc_graph *graph, int place, bc_time now, bc_time then)
{
    const bc_closure *closure =
        graph->closures && place != BC_HOME ? graph->closures[bc_graph_unit(graph, place)] : NULL;
    bc_time closing = closure ? closure->next[bc_time_day(now)] : then;
    return then - closing >= BC_DAY ? BC_MAX(closing, now) : then;
}

/* Where such a stay goes on. */
static inline int bc_graph_substitute(const bc_graph *graph, int place, uint32_t bits)
{
    const bc_closure *closure = graph->closures[bc_graph_unit(graph, place)];
    int unit = closure->substitutes[bits % (unsigned)closure->substitute_count];
    return bc_graph_place(graph, bc_graph_stream(graph, place), unit);
}

/* For the builders of each kind of part. */

/* Zeroed arcs, to be set. Pointers to others do not last. */
bc_arcs bc_graph_reserve(bc_graph *graph, int count);
/* A stay that leads to `next`, all of which are in `next_place`. */
bc_arc bc_graph_arc(const bc_graph *graph, int place, bc_length length, int next_place,
                    bc_arcs next);
/* A stay after which the patient is gone. */
bc_arc bc_graph_last_arc(int place, bc_length length, bool dies);
/* Where a part without a network has its patients of one class. */
int bc_graph_class_place(const bc_graph *graph, const bc_part *part, bc_class of);
/* Makes room for the cells, once the sources are all there. */
void bc_inlet_add_cells(bc_inlet *inlet, int horizon_days);
/* From BC_QUANTILES lengths, in order. */
const bc_bulk *bc_inlet_add_bulk(bc_inlet *inlet, bc_graph *graph, int place, bool dies,
                                 const bc_length *lengths);

/* The index-th of a sequence that fills 0 to 1 evenly, and never reaches either end. */
static inline double bc_golden_point(uint32_t index)
{
    return ((index + 1) * 0x9e3779b9U + 0.5) * 0x1p-32;
}

/* True in exact proportion to the chances that are passed, by carrying over what is owed. */
static inline bool bc_falls_due(double *owed, double chance)
{
    *owed += chance;
    bool due = *owed >= 1;
    *owed -= due;
    return due;
}

/* The length of a stay from date to date, of which the first is the as-of day. That counts from
 * some time before its last minute, so that visits of no days cannot slip past a midnight. */
static inline bc_length bc_length_left(int days, uint32_t index)
{
    const int margin = 64;
    return bc_length_of(days) - margin - (bc_length)(bc_golden_point(index) * (BC_DAY - margin));
}
