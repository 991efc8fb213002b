#include "sim/patients.h"

#include "sim/bulk.h"
#include "sim/poisson.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void bc_scratch_free(bc_scratch *scratch)
{
    free(scratch->means);
    free(scratch->weights);
    free(scratch->counts);
    free(scratch->bounds);
}

static void make_room(bc_scratch *scratch, const bc_inlet *inlet)
{
    int room =
        inlet->cell_count + inlet->width + bc_padded(inlet->inmate_count) + inlet->list_count;
    if (room <= scratch->room)
        return;
    scratch->room = room;
    scratch->means = bc_resize(scratch->means, (size_t)room, sizeof *scratch->means);
    scratch->weights = bc_resize(scratch->weights, (size_t)room, sizeof *scratch->weights);
    scratch->counts = bc_resize(scratch->counts, (size_t)room, sizeof *scratch->counts);
    scratch->bounds = bc_resize(scratch->bounds, (size_t)room, sizeof *scratch->bounds);
}

/* A part's own branch, with its odds changed by as much as the world's differ from the central. */
static double shifted(double own, double central, double drawn)
{
    if (own == central)
        return drawn;
    double above = own * drawn * (1 - central), below = (1 - own) * (1 - drawn) * central;
    return above + below > 0 && drawn != central ? above / (above + below) : own;
}

static bc_branches branches_in(const bc_inlet *inlet, const bc_world *world)
{
    const bc_branches *own = &inlet->branches, *drawn = &world->branches;
    const bc_branches *central = &inlet->part->model->outlook.central.branches;
    return (bc_branches){shifted(own->p_icu, central->p_icu, drawn->p_icu),
                         shifted(own->p_direct, central->p_direct, drawn->p_direct),
                         shifted(own->p_step_down, central->p_step_down, drawn->p_step_down)};
}

enum { AT_ONCE = 8 };

/* Goes through the members of many groups, most of them tiny, with no loop for each group. */
typedef struct {
    const int *counts;
    int group_count;
    int group, member;                       /* the next */
    uint64_t batch[BC_WALK_BATCH + AT_ONCE]; /* each a group, and in the low half a member */
} roll_call;

/* Fills the batch, and returns how many are in it. */
static inline int call_batch(roll_call *roll)
{
    int size = 0, group = roll->group, member = roll->member;
    for (; group < roll->group_count; group++, member = 0) {
        int left = roll->counts[group] - member, taken = BC_MIN(left, BC_WALK_BATCH - size), i = 0;
        uint64_t first = (uint64_t)group << 32 | (uint32_t)member;
        do { /* writes too many rather than ask how many there are */
            uint64_t *batch = roll->batch + size + i;
#pragma omp simd
            for (int k = 0; k < AT_ONCE; k++)
                batch[k] = first + (uint64_t)i + (uint64_t)k;
        } while ((i += AT_ONCE) < taken);
        size += taken;
        if (taken < left) {
            member += taken;
            break;
        }
    }
    roll->group = group;
    roll->member = member;
    return size;
}

static inline void begin_roll(roll_call *roll, const int *counts, int group_count)
{
    roll->counts = counts;
    roll->group_count = group_count;
    roll->group = roll->member = 0;
}

enum { WAY_BITS = 24 };

/* For each cohort, the numbers from which on a patient takes its second way, and its third. */
static void find_bounds(const bc_inlet *inlet, const bc_branches *branches, uint32_t (*bounds)[2])
{
    float prior = (float)BC_MIN(bc_branches_ward_to_icu(branches), 1),
          steps_down = (float)branches->p_step_down;
    const float *evidence = inlet->evidence;
    BC_FOR_EACH(i, bc_padded(inlet->inmate_count)) {
        float weight = prior * evidence[i];
        float bound = evidence[i] < 0 ? 1 : weight / BC_MAX(weight + (1 - prior), 1e-30F);
        bounds[i][0] = (uint32_t)(int)((1 - bound) * (1 << WAY_BITS));
        bounds[i][1] = (uint32_t)(int)((1 - bound * steps_down) * (1 << WAY_BITS));
    }
}

static void follow_current(bc_walker *walker, const bc_inlet *inlet, const bc_branches *branches,
                           bc_random random, bc_scratch *scratch)
{
    size_t start = bc_random_below(&random, (uint32_t)inlet->start_count);
    bool branching = inlet->evidence;
    if (branching)
        find_bounds(inlet, branches, scratch->bounds);
    roll_call roll;
    begin_roll(&roll, inlet->present + start * inlet->inmate_count, inlet->inmate_count);
    for (int size; (size = call_batch(&roll)) > 0;) {
        for (int i = 0; i < size; i++) {
            uint64_t cohort = roll.batch[i] >> 32;
            bc_random own = bc_random_numbered(random, roll.batch[i]);
            uint32_t number = own.state % (1 << WAY_BITS), *bounds = scratch->bounds[cohort];
            int way = branching ? (number >= bounds[0]) + (number >= bounds[1]) : 0;
            walker->batch[i] =
                (bc_patient){bc_arcs_pick(inlet->inmates[cohort].ways[way], own.state), 0, own};
        }
        bc_walker_follow(walker, size, true);
    }
}

static inline bc_patient arrival(const bc_inlet *inlet, bc_arcs arcs, int day, bc_random own)
{
    return (bc_patient){bc_arcs_pick(arcs, own.state),
                        day * BC_DAY + inlet->time_of_day[own.state % BC_QUANTILES], own};
}

/* Near enough normal: the sum of four bytes. */
static inline float surprise(uint32_t bits)
{
    uint32_t pairs = (bits & 0x00ff00ff) + (bits >> 8 & 0x00ff00ff);
    return ((float)(int)((pairs & 0xffff) + (pairs >> 16)) - 510) * (1 / 147.8F);
}

static inline float sum_block(const float *lanes)
{
    float quarters[4];
    for (int i = 0; i < 4; i++)
        quarters[i] = (lanes[i] + lanes[i + 4]) + (lanes[i + 8] + lanes[i + 12]);
    return (quarters[0] + quarters[1]) + (quarters[2] + quarters[3]);
}

/* Each source's share strays, and then all are scaled back to the sum that they had. */
static void stray_means(const bc_inlet *inlet, const bc_world *world, uint32_t key, float *means,
                        float *strays)
{
    int width = inlet->width, horizon = inlet->part->model->outlook.horizon_days;
    const float *steps = inlet->stray_steps, *memories = inlet->stray_memories;
    BC_FOR_EACH(i, width)
        strays[i] = inlet->stray_starts[i] * surprise(bc_hash_bits(key, -1 - i));
    for (int day = 0, cell = 0; day < horizon; day++, cell += width) {
        const float *shares = inlet->shares + cell, *fixed = inlet->fixed_rates + cell;
        float before[BC_BLOCK] = {0}, after[BC_BLOCK] = {0}, *today = means + cell;
        for (int first = 0; first < width; first += BC_BLOCK)
            BC_FOR_EACH(lane, BC_BLOCK) {
                int i = first + lane;
                strays[i] =
                    strays[i] * memories[i] + steps[i] * surprise(bc_hash_bits(key, cell + i));
                today[i] = shares[i] * BC_MAX(1 + strays[i], 0.01F);
                before[lane] += shares[i];
                after[lane] += today[i];
            }
        float scale =
            (float)world->admissions[day] * sum_block(before) / BC_MAX(sum_block(after), 1e-30F);
        BC_FOR_EACH(i, width)
            today[i] = today[i] * scale + fixed[i];
    }
}

static void plain_means(const bc_inlet *inlet, const bc_world *world, const bc_branches *branches,
                        float *means, float *weights)
{
    int width = inlet->width, horizon = inlet->part->model->outlook.horizon_days;
    for (int i = 0; i < width; i++)
        weights[i] =
            i < inlet->source_count ? (float)bc_route_share(inlet->sources[i].route, branches) : 0;
    for (int day = 0, cell = 0; day < horizon; day++) {
        float admissions = (float)world->admissions[day];
        for (int i = 0; i < width; i++, cell++)
            means[cell] = inlet->shares[cell] * weights[i] * admissions + inlet->fixed_rates[cell];
    }
    for (int cell = horizon * width; cell < inlet->cell_count; cell++)
        means[cell] = 0;
}

static void follow_arrivals(bc_walker *walker, const bc_inlet *inlet, bc_random random,
                            bc_scratch *scratch)
{
    bc_poisson_counts(walker->ledger.vectors, scratch->means, inlet->cell_count,
                      (uint32_t)bc_random_bits(&random), scratch->normal, scratch->counts);
    bool in_bulk = inlet->bulk_count && !walker->ledger.graph->closures;
    for (int source = 0; in_bulk && source < inlet->source_count; source++)
        if (inlet->sources[source].route == BC_ROUTE_WARD)
            bc_bulk_follow(walker, inlet, source, scratch->counts, random);
    roll_call roll;
    begin_roll(&roll, scratch->counts, inlet->cell_count);
    for (int size; (size = call_batch(&roll)) > 0;) {
        for (int i = 0; i < size; i++) {
            const bc_source_day *cell = &inlet->cells[roll.batch[i] >> 32];
            bc_random own = bc_random_numbered(random, roll.batch[i]);
            walker->batch[i] = arrival(inlet, cell->arcs, cell->day, own);
        }
        bc_walker_follow(walker, size, false);
    }
}

static void follow_booked(bc_walker *walker, const bc_inlet *inlet, bc_random random, int *counts)
{
    for (int i = 0; i < inlet->list_count; i++)
        counts[i] = inlet->lists[i].booked.patients;
    roll_call roll;
    begin_roll(&roll, counts, inlet->list_count);
    for (int size; (size = call_batch(&roll)) > 0;) {
        int coming = 0;
        for (int i = 0; i < size; i++) {
            const bc_list *list = &inlet->lists[roll.batch[i] >> 32];
            uint64_t whose = (uint64_t)list->booked.day << 16 | (uint16_t)list->booked.unit;
            bc_random own = bc_random_numbered(random, whose << 32 | (uint32_t)roll.batch[i]);
            uint64_t bits = bc_random_bits(&own);
            const bc_list_option *option = &inlet->options[list->first_option];
            while ((uint32_t)bits > option->bound)
                option++;
            walker->batch[coming] = arrival(inlet, option->arcs, list->booked.day, own);
            coming += (double)(uint32_t)(bits >> 32) < list->booked.p_comes * 0x1p32;
        }
        bc_walker_follow(walker, coming, false);
    }
}

static void follow(bc_walker *walker, const bc_inlet *inlet, const bc_world *world, bool uncertain,
                   bc_random random, bc_scratch *scratch)
{
    make_room(scratch, inlet);
    bc_branches branches = branches_in(inlet, world);
    follow_current(walker, inlet, &branches, bc_random_fork(&random), scratch);
    uint32_t for_strays = (uint32_t)bc_random_bits(&random);
    if (uncertain && inlet->stray_steps)
        stray_means(inlet, world, for_strays, scratch->means, scratch->weights);
    else
        plain_means(inlet, world, &branches, scratch->means, scratch->weights);
    follow_arrivals(walker, inlet, bc_random_fork(&random), scratch);
    follow_booked(walker, inlet, bc_random_fork(&random), scratch->counts);
}
BC_VECTORISED(follow,
              (bc_walker * walker, const bc_inlet *inlet, const bc_world *world, bool uncertain,
               bc_random random, bc_scratch *scratch),
              (walker, inlet, world, uncertain, random, scratch));

void bc_patients_follow(bc_walker *walker, const bc_inlet *inlet, const bc_world *world,
                        bool uncertain, bc_random random, bc_scratch *scratch)
{
    follow_with[walker->ledger.vectors](walker, inlet, world, uncertain, random, scratch);
}
