#include "sim/bulk.h"

#include <string.h>

/* Each lane counts its exits apart, so that the loop need not wait for its last increment. */
enum { LANES = BC_BULK_LANES, LANE_BITS = 16, LANE_DAYS = 2 * BC_MAX_HORIZON + 2 * BC_BLOCK };

static inline unsigned patient_in(uint64_t bits, int lane)
{
    return (bits >> (lane * LANE_BITS)) % BC_QUANTILES;
}

static void enrol(bc_walker *walker, const bc_source_day *cell, int count, bc_random random)
{
    bc_patient *patients = bc_roster_extend(&walker->arriving, count);
    uint64_t bits = 0;
    for (int i = 0; i < count; i++) {
        if (i % LANES == 0)
            bits = bc_random_bits(&random);
        unsigned index = patient_in(bits, i % LANES);
        bc_time time_of_day = (bc_time)(cell->bulk->patients[index] & UINT32_MAX) * BC_DAY_TICKS;
        patients[i] =
            (bc_patient){cell->arcs.first + index, .time = cell->day * BC_DAY + time_of_day};
    }
}

/* What the inner loop needs to know of one day. */
typedef struct {
    const uint16_t *day_of_tick; /* from the day's first tick */
    uint64_t pace; /* the high half of a patient times this is length + time * ticks */
} day_clock;

/* With no clock, the pace is 1 and the day is counted from that of admission. */
static inline size_t last_day(const bc_bulk *bulk, const day_clock *clock, unsigned index)
{
    if (!clock)
        return bulk->nights[index];
    return clock->day_of_tick[bulk->patients[index] * clock->pace >> (32 + BC_TICK_BITS)];
}

/* `exits` points into the first lane. */
static inline void count_exits(const bc_bulk *bulk, const day_clock *clock, int count,
                               bc_random random, int *exits)
{
    for (; count >= LANES; count -= LANES) {
        uint64_t bits = bc_random_bits(&random);
#pragma GCC unroll 4
        for (int lane = 0; lane < LANES; lane++)
            exits[lane * LANE_DAYS + last_day(bulk, clock, patient_in(bits, lane))]++;
    }
    uint64_t bits = bc_random_bits(&random);
#pragma GCC unroll 3
    for (int lane = 0; lane < LANES - 1; lane++)
        exits[lane * LANE_DAYS + last_day(bulk, clock, patient_in(bits, lane))] += lane < count;
}

/* At a pace of 1, and with 512-bit vectors, it is quicker to hold each patient against every night
 * at once than to look theirs up. The patients are the same. */
enum { VECTOR_NIGHTS = 8, MOST_COMPARED = 8000 /* so that the sum of the lanes fits one */ };
typedef int16_t shorts __attribute__((vector_size(VECTOR_NIGHTS * sizeof(uint64_t))));
typedef uint64_t words __attribute__((vector_size(sizeof(shorts))));

static inline void compare_exits(const bc_bulk *bulk, int vectors, int count, bc_random random,
                                 int *exits)
{
    const uint64_t each_lane = 0x0001000100010001, indexes = each_lane * (BC_QUANTILES - 1);
    shorts limits[BC_BULK_NIGHTS / VECTOR_NIGHTS], gone[BC_BULK_NIGHTS / VECTOR_NIGHTS] = {0};
    memcpy(limits, bulk->gone, sizeof limits);
    for (; count >= 0; count -= LANES) {
        uint64_t bits = bc_random_bits(&random) & indexes;
        if (count < LANES) /* the lanes that are left over never leave */
            bits |= each_lane * BC_QUANTILES << count * LANE_BITS;
        shorts patients = (shorts)((words){0} + bits);
#pragma GCC unroll 4
        for (int i = 0; i < vectors; i++)
            gone[i] -= (patients - limits[i]) >> 15;
    }
    int so_far = 0;
#pragma GCC unroll 4
    for (int i = 0; i < vectors; i++) {
        typedef int ints __attribute__((vector_size(VECTOR_NIGHTS * sizeof(int))));
        ints all = __builtin_convertvector((words)gone[i] * each_lane >> 48, ints);
        ints before = __builtin_shufflevector((ints){so_far}, all, 0, 8, 9, 10, 11, 12, 13, 14),
             own;
        so_far = all[VECTOR_NIGHTS - 1];
        memcpy(&own, exits + i * VECTOR_NIGHTS, sizeof own);
        own += all - before;
        memcpy(exits + i * VECTOR_NIGHTS, &own, sizeof own);
    }
}

static inline void count_steady(const bc_bulk *bulk, bc_vectors vectors, int nights, int count,
                                bc_random random, int *exits)
{
    if (vectors != BC_VECTORS_AVX512 || nights > BC_BULK_NIGHTS || count > MOST_COMPARED)
        count_exits(bulk, NULL, count, random, exits);
    else if (nights > 3 * VECTOR_NIGHTS)
        compare_exits(bulk, 4, count, random, exits);
    else if (nights > 2 * VECTOR_NIGHTS)
        compare_exits(bulk, 3, count, random, exits);
    else if (nights > VECTOR_NIGHTS)
        compare_exits(bulk, 2, count, random, exits);
    else
        compare_exits(bulk, 1, count, random, exits);
}

static void follow_bulk(bc_walker *walker, const bc_inlet *inlet, int source, int *counts,
                        bc_random family)
{
    const bc_graph *graph = walker->ledger.graph;
    int horizon = graph->horizon_days, stride = walker->ledger.stride, exits[LANES * LANE_DAYS];
    const bc_arc *arc = NULL;
    for (int day = 0, i = bc_inlet_cell(inlet, source, 0); day < horizon; day++, i++) {
        const bc_source_day *cell = &inlet->cells[i];
        if (!cell->bulk)
            continue;
        for (int lane = 0; !arc && lane < LANES; lane++)
            memset(exits + lane * LANE_DAYS, 0, 2 * (size_t)stride * sizeof *exits);
        arc = &graph->arcs[cell->arcs.first];
        const bc_timeline *clock = walker->clocks[bc_arc_place(arc)];
        bc_random random = bc_random_numbered(family, (uint64_t)i << 32);
        if (walker->keeps_rosters)
            enrol(walker, cell, counts[i], random);
        if (clock->steady)
            count_steady(cell->bulk, walker->ledger.vectors, horizon - day, counts[i], random,
                         exits + 1 + day);
        else
            count_exits(cell->bulk,
                        &(day_clock){clock->day_of_tick + (clock->days[day] >> BC_TICK_BITS),
                                     (uint64_t)bc_day_ticks(clock->days[day]) << 32 | 1},
                        counts[i], random, exits + 1);
        bc_ledger_days(&walker->ledger, bc_arc_place(arc), BC_EVENT_ENTERED)[day + 1] += counts[i];
        counts[i] = 0;
    }
    if (!arc)
        return;
    int *ended = walker->ledger.counts + (size_t)arc->ending * stride;
    BC_FOR_EACH(day, stride)
        ended[day] += exits[day] + exits[LANE_DAYS + day] + exits[2 * LANE_DAYS + day] +
                      exits[3 * LANE_DAYS + day];
}
BC_VECTORISED(follow_bulk,
              (bc_walker * walker, const bc_inlet *inlet, int source, int *counts,
               bc_random family),
              (walker, inlet, source, counts, family));

void bc_bulk_follow(bc_walker *walker, const bc_inlet *inlet, int source, int *counts,
                    bc_random family)
{
    follow_bulk_with[walker->ledger.vectors](walker, inlet, source, counts, family);
}
