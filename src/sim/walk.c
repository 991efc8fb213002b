/* A step has no branch on what a patient does, as it would be guessed wrong too often. And it is
 * many short loops: those that look something up can then wait for many patients' memory at once,
 * and those between them are vectors. */
#include "sim/walk.h"

bc_patient *bc_roster_extend(bc_roster *roster, int count)
{
    if (roster->count + count >= roster->room) {
        roster->room = roster->count + count + roster->count / 2 + 1;
        roster->items = bc_resize(roster->items, (size_t)roster->room, sizeof *roster->items);
    }
    roster->count += count;
    return roster->items + roster->count - count;
}

static inline void read_arcs(bc_walker *walker, int count)
{
    const bc_arc *arcs = walker->ledger.graph->arcs;
    bc_strides *s = &walker->strides;
    BC_FOR_EACH_IN_TURN(i, count) {
        const bc_arc *arc = &arcs[walker->batch.arcs[i]];
        s->ends[i] = (uint32_t)arc->length;
        s->endings[i] = arc->ending | (uint32_t)arc->next_count << 16;
    }
    BC_FOR_EACH(i, bc_padded(count))
        s->places[i] = (s->endings[i] & 0xffff) / BC_EVENTS;
}

/* Stays that do not begin at time 0 begin at some progress. */
static inline void begin_stays(bc_walker *walker, int count)
{
    const bc_timeline *const *clocks = walker->clocks;
    const bc_time *times = walker->batch.times;
    bc_strides *s = &walker->strides;
    uint32_t place_size = BC_EVENTS * (uint32_t)walker->ledger.stride;
    BC_FOR_EACH_IN_TURN(i, count)
        s->spare[i] = clocks[s->places[i]]->days[(uint32_t)times[i] >> BC_DAY_BITS];
    BC_FOR_EACH(i, bc_padded(count)) {
        s->ends[i] += (uint32_t)bc_day_progress(s->spare[i], times[i]);
        s->entries[i] = s->places[i] * place_size + (uint32_t)bc_ledger_day(times[i]);
    }
}

/* Leaves in `spare` whether each has a further stay before the horizon. */
static inline void end_stays(bc_walker *walker, int count)
{
    const bc_timeline *const *clocks = walker->clocks;
    bc_strides *s = &walker->strides;
    uint32_t stride = (uint32_t)walker->ledger.stride;
    uint32_t horizon = (uint32_t)walker->ledger.graph->horizon_days;
    BC_FOR_EACH_IN_TURN(i, count)
        s->last_days[i] = (uint32_t)bc_timeline_day(clocks[s->places[i]], (bc_pace_sum)s->ends[i]);
    BC_FOR_EACH(i, bc_padded(count)) {
        s->exits[i] = (s->endings[i] & 0xffff) * stride + s->last_days[i] + 1;
        s->spare[i] = (s->endings[i] > 0xffff) & (s->last_days[i] < horizon);
    }
}

static inline bc_time time_of_leaving(const bc_walker *walker, size_t i)
{
    const bc_strides *s = &walker->strides;
    return bc_timeline_time_on(walker->clocks[s->places[i]], (int)s->last_days[i],
                               (bc_pace_sum)s->ends[i], walker->batch.times[i]);
}

/* Moves what has been counted of a stay, from the moment that its unit closes, to another. */
static void count_closure(const bc_walker *walker, size_t i, bool current)
{
    const bc_ledger *ledger = &walker->ledger;
    int place = (int)walker->strides.places[i];
    bc_time now = walker->batch.times[i], then = time_of_leaving(walker, i);
    bc_time closing = bc_graph_closing(ledger->graph, place, now, then);
    if (closing == then)
        return;
    int other = bc_graph_substitute(ledger->graph, place, bc_luck_aside(walker->batch.lucks[i]));
    bc_event ending = (bc_event)(walker->strides.endings[i] % BC_EVENTS);
    bc_ledger_days(ledger, place, ending)[bc_ledger_day(then)]--;
    bc_ledger_days(ledger, other, ending)[bc_ledger_day(then)]++;
    bc_ledger_days(ledger, other, BC_EVENT_ENTERED)[bc_ledger_day(closing)]++;
    if (closing == now && !current)
        bc_ledger_days(ledger, place, BC_EVENT_ENTERED)[bc_ledger_day(now)]--;
    else
        bc_ledger_days(ledger, place, BC_EVENT_MOVED)[bc_ledger_day(closing)]++;
}

static inline void count_events(bc_walker *walker, int count, bool current)
{
    const bc_strides *s = &walker->strides;
    int *counts = walker->ledger.counts;
    BC_FOR_EACH_IN_TURN(i, count) {
        counts[s->exits[i]]++;
        if (!current)
            counts[s->entries[i]]++;
    }
    for (int i = 0; walker->ledger.graph->closures && i < count; i++)
        count_closure(walker, (size_t)i, current);
}

/* Keeps those who go on, at the start of their next stay. */
static inline void move_on(bc_walker *walker, int count)
{
    const bc_arc *arcs = walker->ledger.graph->arcs;
    bc_batch *batch = &walker->batch;
    bc_strides *s = &walker->strides;
    uint32_t *who = s->exits, *choices = s->entries; /* both have been counted */
    size_t kept = 0;
    BC_FOR_EACH_IN_TURN(i, count) {
        who[kept] = (uint32_t)i;
        kept += s->spare[i];
    }
    for (size_t k = 0; k < kept; k++) {
        size_t i = who[k];
        batch->times[k] = time_of_leaving(walker, i);
        batch->lucks[k] = batch->lucks[i];
        batch->arcs[k] = arcs[batch->arcs[i]].next_first;
        choices[k] = s->endings[i] >> 16;
    }
    batch->size = (int)kept;
    BC_FOR_EACH(k, bc_padded(batch->size)) {
        batch->lucks[k] = bc_luck_next(batch->lucks[k]);
        batch->arcs[k] = bc_arcs_pick((bc_arcs){batch->arcs[k], choices[k]}, batch->lucks[k]);
    }
}

static void step(bc_walker *walker, bool current)
{
    int count = walker->batch.size;
    read_arcs(walker, count);
    if (current) {
        end_stays(walker, count);
        count_events(walker, count, true);
    } else {
        begin_stays(walker, count);
        end_stays(walker, count);
        count_events(walker, count, false);
    }
    move_on(walker, count);
}
BC_VECTORISED(step, (bc_walker * walker, bool current), (walker, current));

void bc_walker_take(bc_walker *walker, int count, bool current)
{
    bc_batch *batch = &walker->batch;
    if (walker->keeps_rosters) {
        bc_patient *to = bc_roster_extend(current ? &walker->current : &walker->arriving, count);
        for (int i = batch->size; i < batch->size + count; i++)
            *to++ = (bc_patient){batch->arcs[i], batch->times[i], batch->lucks[i]};
    }
    batch->size += count;
    if (current)
        step_with[walker->ledger.vectors](walker, true);
    while (batch->size > BC_WALK_BATCH / 2)
        step_with[walker->ledger.vectors](walker, false);
}

void bc_walker_finish(bc_walker *walker)
{
    while (walker->batch.size > 0)
        step_with[walker->ledger.vectors](walker, false);
}
