#include "multistate/episodes.h"

#include <stdlib.h>

static bc_day admission_day(const bc_snapshot *snapshot, const bc_stay *stay)
{
    return bc_stay_visits(snapshot, stay)->start;
}

static bool has_a_night(const bc_snapshot *snapshot, const bc_stay *stay)
{
    return bc_stay_last_visit(snapshot, stay)->end > admission_day(snapshot, stay);
}

/* For each stay, the index of that patient's next one, or -1. */
static int *link_stays(const bc_snapshot *snapshot, int patient_count)
{
    int *next = bc_alloc((size_t)snapshot->stay_count, sizeof *next);
    int *later = bc_alloc((size_t)patient_count, sizeof *later);
    for (int i = snapshot->stay_count - 1; i >= 0; i--) {
        int patient = snapshot->stays[i].patient;
        next[i] = later[patient] ? later[patient] : -1; /* stay 0 follows no other */
        later[patient] = i;
    }
    free(later);
    return next;
}

/* Adds time in a state to the episode being built, whose last spell it closes or prolongs. */
static void add_time(bc_episodes *all, bc_episode *episode, bc_state state, bc_day start,
                     bc_day end)
{
    bc_prior_care history = {0};
    end = BC_MIN(end, all->snapshot->as_of);
    if (episode->spell_count) {
        bc_spell *last = &all->spells[all->spell_count - 1];
        if (last->state == state) {
            last->end = end;
            return;
        }
        last->next = state;
        history = bc_prior_care_after(last->history, last->state, last->end - last->start);
    }
    all->spells[all->spell_count++] = (bc_spell){start, end, state, BC_STATE_UNSEEN, history};
    episode->spell_count++;
}

/* Adds a stay and the time at home after it. True if `next`, which may be NULL, continues it. */
static bool add_stay(bc_episodes *all, bc_episode *episode, const bc_stay *stay,
                     const bc_stay *next)
{
    const bc_snapshot *snapshot = all->snapshot;
    const bc_visit *last = bc_stay_last_visit(snapshot, stay);
    for (const bc_visit *visit = bc_stay_visits(snapshot, stay); visit <= last; visit++)
        if (visit->end > visit->start)
            add_time(all, episode, (bc_state)visit->unit, visit->start, visit->end);
    if (last->end > snapshot->as_of)
        return false;
    if (stay->outcome == BC_DIED) {
        all->spells[all->spell_count - 1].next = BC_STATE_DEAD;
        return false;
    }
    bc_day back = next ? BC_MAX(admission_day(snapshot, next), last->end) : BC_NO_DAY;
    bc_day window_end = last->end + all->readmission_days;
    bool continues = next && back <= window_end && has_a_night(snapshot, next);
    if (!continues || back > last->end)
        add_time(all, episode, BC_STATE_HOME, last->end, BC_MIN(back, window_end));
    return continues;
}

bc_episodes bc_episodes_new(const bc_snapshot *snapshot, int readmission_days)
{
    size_t stay_count = (size_t)snapshot->stay_count;
    const bc_stay *stays = snapshot->stays;
    bc_episodes all = {.snapshot = snapshot,
                       .readmission_days = readmission_days,
                       .episodes = bc_alloc(stay_count, sizeof(bc_episode)),
                       .spells = bc_alloc(stay_count + snapshot->visit_count, sizeof(bc_spell))};
    for (const bc_stay *stay = stays; stay < stays + stay_count; stay++) {
        all.patient_count = BC_MAX(all.patient_count, stay->patient + 1);
        if (bc_stay_last_visit(snapshot, stay)->end <= snapshot->as_of)
            ++*(stay->outcome ? &all.known_outcomes : &all.unknown_outcomes);
    }
    int *next = link_stays(snapshot, all.patient_count);
    bool *is_readmission = bc_alloc(stay_count, sizeof *is_readmission);
    for (int first = 0; first < snapshot->stay_count; first++) {
        if (is_readmission[first])
            continue;
        bc_episode *episode = &all.episodes[all.count++];
        *episode =
            (bc_episode){&stays[first], admission_day(snapshot, &stays[first]), all.spell_count, 0};
        if (!has_a_night(snapshot, &stays[first]))
            continue;
        for (int i = first;
             add_stay(&all, episode, &stays[i], next[i] < 0 ? NULL : stays + next[i]); i = next[i])
            is_readmission[next[i]] = true;
    }
    free(is_readmission);
    free(next);
    return all;
}

void bc_episodes_free(bc_episodes *episodes)
{
    free(episodes->episodes);
    free(episodes->spells);
    *episodes = (bc_episodes){0};
}

const bc_spell *bc_episode_spell_on(const bc_episodes *all, const bc_episode *episode, bc_day day)
{
    const bc_spell *spell = bc_episode_spells(all, episode);
    for (int i = 0; i < episode->spell_count && spell->start <= day; i++, spell++) {
        bool goes_on =
            spell->next == BC_STATE_UNSEEN && day == all->snapshot->as_of && day == spell->end &&
            (spell->state != BC_STATE_HOME || day - spell->start < all->readmission_days);
        if (day < spell->end || goes_on)
            return spell;
    }
    return NULL;
}
