#include "sim/pools.h"

#include <stdlib.h>

static const bc_staffing *own_beds(const bc_graph *graph, int unit)
{
    const bc_beds *beds = graph->beds;
    return unit < beds->unit_count && beds->units[unit].beds.known ? &beds->units[unit].beds : NULL;
}

static int add_pool(bc_bed_pools *pools, const bc_graph *graph, int unit, const bc_staffing *beds)
{
    bc_bed_pool *pool = BC_APPEND(pools->items, pools->count);
    pool->class = bc_graph_class(graph, unit);
    pool->first_unit = unit;
    /* Anybody who would stay the night in a closed unit has gone to another. */
    bool closes = graph->closures && graph->closures[unit];
    for (int day = 0; day <= graph->horizon_days; day++)
        pool->staffed[day] = beds->known && !(closes && beds->staffed[day] == 0)
                                 ? BC_MAX(beds->staffed[day], 0)
                                 : BC_UNLIMITED;
    pool->boards = pool->class == BC_WARD && !closes;
    return pools->count - 1;
}

static void add_class(bc_bed_pools *pools, const bc_graph *graph, bc_class class)
{
    bc_staffing rest = graph->beds->classes[class];
    for (int unit = 0; unit < graph->unit_count; unit++) {
        const bc_staffing *own = own_beds(graph, unit);
        if (!own || bc_graph_class(graph, unit) != class)
            continue;
        pools->of_unit[unit] = add_pool(pools, graph, unit, own);
        for (int day = 0; day <= graph->horizon_days; day++)
            rest.staffed[day] -= own->staffed[day];
    }
    int shared = -1;
    for (int unit = 0; unit < graph->unit_count; unit++) {
        if (own_beds(graph, unit) || bc_graph_class(graph, unit) != class)
            continue;
        if (shared < 0)
            shared = add_pool(pools, graph, unit, &rest);
        pools->of_unit[unit] = shared;
    }
}

static void add_sender(bc_bed_pool *pool, int sender)
{
    for (int i = 0; i < pool->sender_count; i++)
        if (pool->senders[i] == sender)
            return;
    *BC_APPEND(pool->senders, pool->sender_count) = sender;
}

bc_bed_pools bc_bed_pools_new(const bc_graph *graph)
{
    bc_bed_pools pools = {.of_unit = bc_alloc((size_t)graph->unit_count, sizeof(int))};
    add_class(&pools, graph, BC_ICU);
    pools.icu_count = pools.count;
    add_class(&pools, graph, BC_WARD);
    for (int unit = 0; unit < graph->beds->unit_count; unit++) {
        const bc_unit_beds *own = &graph->beds->units[unit];
        for (int i = 0; i < own->overflow_count; i++)
            if (pools.of_unit[own->overflow[i]] != pools.of_unit[unit])
                add_sender(&pools.items[pools.of_unit[own->overflow[i]]], pools.of_unit[unit]);
    }
    return pools;
}

void bc_bed_pools_free(bc_bed_pools *pools)
{
    for (int i = 0; i < pools->count; i++)
        free(pools->items[i].senders);
    free(pools->items);
    free(pools->of_unit);
}
