#include "sim/patients.h"

#include "sim/bulk.h"
#include "sim/lanes.h"
#include "sim/poisson.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void bc_scratch_free(bc_scratch *scratch)
{
    free(scratch->means);
    free(scratch->counts);
    free(scratch->bounds);
}

static void make_room(bc_scratch *scratch, const bc_inlet *inlet)
{
    int room = inlet->cell_count + bc_padded(inlet->inmate_count) + inlet->list_count;
    if (room <= scratch->room)
        return;
    scratch->room = room;
    scratch->means = bc_resize(scratch->means, (size_t)room, sizeof *scratch->means);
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
    int group, group_end, member;                      /* the next, and where the groups end */
    int groups[BC_BATCH_ROOM], members[BC_BATCH_ROOM]; /* of those who were last called */
} roll_call;

static inline void begin_roll(roll_call *roll, const int *counts, int group_end)
{
    roll->counts = counts;
    roll->group_end = group_end;
    roll->group = roll->member = 0;
}

/* Writes too many rather than ask how many there are. */
static inline void call_group(roll_call *roll, int at, int group, int first_member, int count)
{
    int i = 0;
    do {
        int *groups = roll->groups + at + i, *members = roll->members + at + i;
#pragma omp simd
        for (int k = 0; k < AT_ONCE; k++) {
            groups[k] = group;
            members[k] = first_member + i + k;
        }
    } while ((i += AT_ONCE) < count);
}

/* Calls as many as the batch has room for, and returns their number. */
static inline int call_roll(roll_call *roll, const bc_batch *batch)
{
    const int *counts = roll->counts;
    int room = BC_WALK_BATCH - batch->size, group = roll->group, end = roll->group_end;
    int size = BC_MIN(counts[group] - roll->member, room);
    call_group(roll, 0, group, roll->member, size);
    roll->member += size;
    if (roll->member == counts[group]) {
        for (group++; group < end && counts[group] <= room - size; size += counts[group++])
            call_group(roll, size, group, 0, counts[group]);
        roll->group = group;
        roll->member = 0;
    }
    call_group(roll, size, 0, 0, BC_BLOCK); /* the padding */
    return size;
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

// NOLINTBEGIN(clang-analyzer-core.*): it does not see that a padded count is at least the count
static void follow_current(bc_walker *walker, const bc_inlet *inlet, const bc_branches *branches,
                           bc_random random, bc_scratch *scratch)
{
    size_t start = bc_random_below(&random, (uint32_t)inlet->start_count);
    bool branching = inlet->evidence;
    if (branching)
        find_bounds(inlet, branches, scratch->bounds);
    uint32_t key = (uint32_t)bc_random_bits(&random), numbers[BC_BATCH_ROOM];
    bc_batch *batch = &walker->batch;
    for (int first = 0; first < inlet->census; first += BC_WALK_BATCH) {
        int count = BC_MIN(inlet->census - first, BC_WALK_BATCH);
        const int *cohorts = inlet->present + start * (size_t)inlet->census + first;
        bc_walker_finish(walker);
        BC_FOR_EACH(i, bc_padded(count)) {
            batch->times[i] = 0;
            batch->lucks[i] = bc_hash_bits(key, first + i);
        }
        if (branching) {
            BC_FOR_EACH(i, bc_padded(count))
                numbers[i] = bc_hash_bits(batch->lucks[i], 3) % (1 << WAY_BITS);
            BC_FOR_EACH_IN_TURN(i, count) {
                const uint32_t *bounds = scratch->bounds[cohorts[i]];
                size_t way =
                    2 - ((numbers[i] - bounds[0]) >> 31) - ((numbers[i] - bounds[1]) >> 31);
                bc_walker_pick(walker, i, inlet->inmates[cohorts[i]].ways[way]);
            }
        } else {
            BC_FOR_EACH_IN_TURN(i, count)
                bc_walker_pick(walker, i, inlet->inmates[cohorts[i]].ways[0]);
        }
        bc_walker_take(walker, count, true);
    }
}

/* Completes one of the batch, whose luck is there. */
static inline void admit(bc_walker *walker, size_t at, const bc_inlet *inlet, bc_arcs arcs, int day)
{
    bc_batch *batch = &walker->batch;
    bc_walker_pick(walker, at, arcs);
    batch->times[at] = day * BC_DAY + inlet->time_of_day[batch->lucks[at] % BC_QUANTILES];
}

/* Each source's share strays, and then all are scaled back to the sum that they had. */
static void stray_means(const bc_inlet *inlet, const float *admissions, uint32_t key, float *means)
{
    int days = inlet->row_days;
    BC_FOR_EACH(cell, inlet->cell_count)
        means[cell] = bc_hash_normal(key, cell);
    for (int i = 0; i < inlet->source_count; i++) {
        bc_source_stray how = inlet->strays[i];
        float stray = how.start_sd * bc_hash_normal(key, -1 - i), *own = means + i * days;
        for (int day = 0; day < days; day++)
            own[day] = stray = stray * how.memory + how.step_sd * own[day];
    }
    float before[BC_MOST_STRIDE], scale[BC_MOST_STRIDE];
    BC_FOR_EACH(day, days)
        before[day] = scale[day] = 0;
    for (int row = 0; row < inlet->cell_count; row += days)
        BC_FOR_EACH(day, days) {
            float share = inlet->shares[row + day];
            before[day] += share;
            scale[day] += means[row + day] = share * BC_MAX(1 + means[row + day], 0.01F);
        }
    BC_FOR_EACH(day, days)
        scale[day] = admissions[day] * before[day] / BC_MAX(scale[day], 1e-30F);
    for (int row = 0; row < inlet->cell_count; row += days)
        BC_FOR_EACH(day, days)
            means[row + day] = means[row + day] * scale[day] + inlet->fixed_rates[row + day];
}

static void plain_means(const bc_inlet *inlet, const float *admissions, const bc_branches *branches,
                        float *means)
{
    for (int i = 0, row = 0; i < inlet->source_count; i++, row += inlet->row_days) {
        float weight = (float)bc_route_share(inlet->sources[i].route, branches);
        BC_FOR_EACH(day, inlet->row_days)
            means[row + day] =
                inlet->shares[row + day] * weight * admissions[day] + inlet->fixed_rates[row + day];
    }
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
    uint32_t key = (uint32_t)bc_random_bits(&random);
    bc_batch *batch = &walker->batch;
    roll_call roll;
    begin_roll(&roll, scratch->counts, inlet->cell_count);
    while (roll.group < roll.group_end) {
        int count = call_roll(&roll, batch);
        size_t first = (size_t)batch->size;
        uint32_t *lucks = batch->lucks + first; /* their own, however many others there are */
        BC_FOR_EACH(i, bc_padded(count))
            lucks[i] = bc_hash_bits(key + (uint32_t)roll.groups[i] * 0x632be5abU, roll.members[i]);
        BC_FOR_EACH_IN_TURN(i, count) {
            const bc_source_day *cell = &inlet->cells[roll.groups[i]];
            admit(walker, first + i, inlet, cell->arcs, cell->day);
        }
        bc_walker_take(walker, count, false);
    }
}

static void follow_booked(bc_walker *walker, const bc_inlet *inlet, uint32_t key, int *counts)
{
    for (int i = 0; i < inlet->list_count; i++)
        counts[i] = inlet->lists[i].patients;
    bc_batch *batch = &walker->batch;
    roll_call roll;
    begin_roll(&roll, counts, inlet->list_count);
    while (roll.group < roll.group_end) {
        int count = call_roll(&roll, batch), coming = 0;
        uint32_t lucks[BC_BATCH_ROOM], for_option[BC_BATCH_ROOM], for_coming[BC_BATCH_ROOM];
        BC_FOR_EACH_IN_TURN(i, bc_padded(count))
            lucks[i] = inlet->lists[roll.groups[i]].name;
        BC_FOR_EACH(i, bc_padded(count)) {
            lucks[i] = bc_hash_bits(bc_hash_bits(key, (int)lucks[i]), roll.members[i]);
            for_option[i] = bc_hash_bits(lucks[i], 3);
            for_coming[i] = bc_hash_bits(lucks[i], 4) / 2;
        }
        for (int i = 0; i < count; i++) {
            const bc_list *list = &inlet->lists[roll.groups[i]];
            const bc_list_option *option = &inlet->options[list->first_option];
            while (for_option[i] > option->bound)
                option++;
            size_t at = (size_t)batch->size + (size_t)coming;
            batch->lucks[at] = lucks[i];
            admit(walker, at, inlet, option->arcs, list->day);
            coming += for_coming[i] < list->comes_below;
        }
        bc_walker_take(walker, coming, false);
    }
}
// NOLINTEND(clang-analyzer-core.*)

static void follow(bc_walker *walker, const bc_inlet *inlet, const bc_world *world, bool uncertain,
                   bc_random random, bc_scratch *scratch)
{
    make_room(scratch, inlet);
    bc_branches branches = branches_in(inlet, world);
    follow_current(walker, inlet, &branches, bc_random_fork(&random), scratch);
    uint32_t for_strays = (uint32_t)bc_random_bits(&random);
    float admissions[BC_MOST_STRIDE];
    int horizon = inlet->part->model->outlook.horizon_days;
    for (int day = 0; day < inlet->row_days; day++)
        admissions[day] = day < horizon ? (float)world->admissions[day] : 0;
    if (uncertain && inlet->strays)
        stray_means(inlet, admissions, for_strays, scratch->means);
    else
        plain_means(inlet, admissions, &branches, scratch->means);
    follow_arrivals(walker, inlet, bc_random_fork(&random), scratch);
    follow_booked(walker, inlet, (uint32_t)bc_random_bits(&random), scratch->counts);
    bc_walker_finish(walker);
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
