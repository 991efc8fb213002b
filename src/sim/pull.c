#include "sim/pull.h"

#include <stdlib.h>

/* The places of one part and class. */
typedef struct {
    float *strength; /* by day */
    int *places, place_count;
    float *mean;         /* of their sum, by day */
    float *shares_up_to; /* [i * stride + day]: the part of that which is in the first i + 1 */
} group;

struct bc_pull {
    group *groups;
    int count;
};

static double strength_of(const bc_part *part, bc_class class)
{
    const bc_outlook *outlook = &part->model->outlook;
    return outlook->uncertain ? outlook->spread.pull[class] : 0;
}

bool bc_pull_is_felt(const bc_graph *graph)
{
    for (int i = 0; i < graph->model->part_count * BC_CLASSES; i++)
        if (strength_of(&graph->model->parts[i / BC_CLASSES], (bc_class)(i % BC_CLASSES)) > 0)
            return true;
    return false;
}

static group new_group(const bc_graph *graph, int clock, double strength, const double *means)
{
    int stride = bc_series_stride(graph->horizon_days);
    group g = {bc_alloc((size_t)stride, sizeof(float)),
               .mean = bc_alloc((size_t)stride, sizeof(float))};
    for (int i = 0; i < graph->used_count; i++)
        if (graph->clocks[graph->used_places[i]] == clock)
            *BC_APPEND(g.places, g.place_count) = graph->used_places[i];
    g.shares_up_to = bc_alloc((size_t)g.place_count * stride, sizeof(float));
    for (int day = 1; day <= graph->horizon_days; day++) {
        double all = 0, sum = 0;
        for (int i = 0; i < g.place_count; i++)
            all += means[g.places[i] * stride + day];
        g.mean[day] = (float)all;
        g.strength[day] = (float)(strength * bc_pull_onset(day));
        for (int i = 0; all > 0 && i < g.place_count; i++)
            g.shares_up_to[i * stride + day] =
                (float)((sum += means[g.places[i] * stride + day]) / all);
    }
    return g;
}

bc_pull *bc_pull_new(const bc_graph *graph, const double *means)
{
    bc_pull *pull = bc_alloc(1, sizeof *pull);
    for (int part = 0; part < graph->model->part_count; part++)
        for (int c = 0; c < BC_CLASSES; c++) {
            double strength = strength_of(&graph->model->parts[part], (bc_class)c);
            if (strength > 0)
                *BC_APPEND(pull->groups, pull->count) =
                    new_group(graph, bc_clock_of(part, (bc_class)c), strength, means);
        }
    return pull;
}

void bc_pull_free(bc_pull *pull)
{
    for (int i = 0; pull && i < pull->count; i++) {
        free(pull->groups[i].places);
        free(pull->groups[i].mean);
        free(pull->groups[i].strength);
        free(pull->groups[i].shares_up_to);
    }
    if (pull)
        free(pull->groups);
    free(pull);
}

/* Nobody can be kept who was not to be discharged, and nobody sent home who is not there. Where
 * the two conflict, one who was sent home early comes back. */
static void shift_place(const bc_ledger *ledger, int place, const int *wanted)
{
    int *taken = bc_ledger_days(ledger, place, BC_EVENT_TAKEN);
    int *discharged = bc_ledger_days(ledger, place, BC_EVENT_DISCHARGED);
    int *entered = bc_ledger_days(ledger, place, BC_EVENT_ENTERED);
    int horizon = ledger->graph->horizon_days;
    for (int day = 1, before = 0; day <= horizon; day++) {
        int least = before - discharged[day],
            shift = BC_MIN(BC_MAX(wanted[day], least), taken[day]);
        taken[day] -= shift;
        discharged[day] = BC_MAX(shift - least, 0);
        entered[day] += BC_MAX(least - shift, 0);
        before = shift;
    }
}

static inline int round_down(float x)
{
    int whole = (int)x;
    return whole - (x < (float)whole);
}

/* Rounds at random, with one number for all days so that it adds no discharges of its own. */
static void apply(const group *g, const bc_ledger *ledger, float rounding, int *shifts)
{
    int stride = ledger->stride, given[BC_MOST_STRIDE];
    float excess[BC_MOST_STRIDE];
    BC_FOR_EACH(day, stride) {
        excess[day] = -g->mean[day];
        given[day] = 0;
    }
    for (int i = 0; i < g->place_count; i++) {
        const int *taken = bc_ledger_days(ledger, g->places[i], BC_EVENT_TAKEN);
        BC_FOR_EACH(day, stride)
            excess[day] += (float)taken[day];
    }
    for (int i = 0; i < g->place_count; i++) {
        const float *shares = g->shares_up_to + (size_t)i * stride;
        int *shift = shifts + (size_t)g->places[i] * stride;
        BC_FOR_EACH(day, stride) {
            int up_to = round_down(g->strength[day] * excess[day] * shares[day] + rounding);
            shift[day] = up_to - given[day];
            given[day] = up_to;
        }
        shift_place(ledger, g->places[i], shift);
    }
}
BC_VECTORISED(apply, (const group *g, const bc_ledger *ledger, float rounding, int *shifts),
              (g, ledger, rounding, shifts));

void bc_pull_apply(const bc_pull *pull, const bc_ledger *ledger, bc_random random, int *shifts)
{
    for (int i = 0; i < pull->count; i++)
        apply_with[ledger->vectors](&pull->groups[i], ledger,
                                    (float)bc_random_below(&random, 1 << 16) * 0x1p-16F, shifts);
}

void bc_pull_repeat(const bc_pull *pull, const bc_ledger *ledger, const bc_bed_pools *pools,
                    int *shifts)
{
    const bc_graph *graph = ledger->graph;
    int stride = ledger->stride, horizon = graph->horizon_days;
    int *all_free = bc_alloc((size_t)pools->count * stride, sizeof *all_free);
    for (int pool = 0; pool < pools->count; pool++)
        for (int day = 1; day <= horizon; day++)
            all_free[pool * stride + day] = pools->items[pool].staffed[day];
    for (int i = 0; i < graph->used_count; i++) {
        int place = graph->used_places[i], pool = pools->of_unit[bc_graph_unit(graph, place)];
        for (int day = 1; day <= horizon; day++)
            all_free[pool * stride + day] -= bc_ledger_days(ledger, place, BC_EVENT_TAKEN)[day];
    }
    for (const group *g = pull->groups; g < pull->groups + pull->count; g++)
        for (int i = 0; i < g->place_count; i++) {
            int *shift = shifts + (size_t)g->places[i] * stride;
            int *beds =
                all_free + (size_t)pools->of_unit[bc_graph_unit(graph, g->places[i])] * stride;
            for (int day = 1; day <= horizon; day++) {
                shift[day] = beds[day] > 0 ? BC_MAX(shift[day], -beds[day]) : 0;
                beds[day] += BC_MIN(shift[day], 0);
            }
            shift_place(ledger, g->places[i], shift);
        }
    free(all_free);
}
