/* The multistate model, made ready for the engine. */
#include "multistate/multistate.h"

#include "multistate/sampling.h"

#include <assert.h>
#include <stdlib.h>

struct bc_paths {
    bc_hazards hazards;
    bc_walk *current;
    int current_count;
    bc_casemix mix;
    bc_path_sample sample;
    bool have_outcomes;
};

static void add_current(bc_paths *paths, const bc_study *study)
{
    const bc_episodes *all = &study->episodes;
    bc_day as_of = all->snapshot->as_of;
    for (const bc_episode *episode = all->episodes; episode < all->episodes + all->count;
         episode++) {
        const bc_spell *spell = bc_episode_spell_on(all, episode, as_of);
        if (!spell || (spell->state == BC_STATE_HOME && !paths->hazards.readmission_days))
            continue;
        bc_traits traits = bc_episode_traits(all, episode);
        *BC_APPEND(paths->current, paths->current_count) = bc_walk_new(
            &paths->hazards, &study->terms, &traits, bc_moment_in(episode, spell, as_of));
    }
}

/* A view of the stays from some admission on. It has a whole year, everybody who is still in a
 * bed, and so many stays that older ones would no longer sharpen any hazard that moves the beds. */
static bc_snapshot newest_stays(const bc_snapshot *all)
{
    enum { ENOUGH_STAYS = 40000, YEAR_DAYS = 365 };
    int first = 0;
    while (first < all->stay_count - ENOUGH_STAYS &&
           bc_stay_visits(all, &all->stays[first])->start <= all->as_of - YEAR_DAYS &&
           bc_stay_last_visit(all, &all->stays[first])->end <= all->as_of)
        first++;
    bc_snapshot view = *all;
    if (first) {
        view.stays += first;
        view.stay_count -= first;
        view.covariates += (size_t)first * (size_t)all->covariate_names.count;
    }
    return view;
}

bc_paths *bc_paths_fit(const bc_snapshot *snapshot, const bc_snapshot *expected,
                       const bc_multistate_options *options, bc_findings *findings, bc_error *error)
{
    bc_snapshot newest = newest_stays(snapshot);
    bc_study study;
    if (!bc_study_open(&study, &newest, &options->study, error))
        return NULL;
    bc_paths *paths = bc_alloc(1, sizeof *paths);
    paths->hazards = bc_hazards_fit(&study, NULL, true);
    paths->have_outcomes = study.episodes.known_outcomes > 0;
    bc_hazards_describe(&paths->hazards, &study.terms, findings);
    bc_hazards_warn(&paths->hazards, &study, &findings->warnings);
    add_current(paths, &study);
    bc_casemix_build(&paths->mix, &study, &paths->hazards, expected, options, findings);
    paths->sample = bc_path_sample_draw(&paths->hazards, paths->current, paths->current_count,
                                        &paths->mix, options->horizon_days);
    bc_study_close(&study);
    return paths;
}

void bc_paths_free(bc_paths *paths)
{
    if (!paths)
        return;
    bc_path_sample_free(&paths->sample);
    bc_casemix_free(&paths->mix);
    free(paths->current);
    bc_hazards_free(&paths->hazards);
    free(paths);
}

static const bc_day_mix *mix_on(const bc_paths *paths, int days_ahead)
{
    assert(days_ahead >= 1 && days_ahead <= BC_MAX_HORIZON);
    return &paths->mix.days[days_ahead - 1];
}

double bc_paths_arrival_factor(const bc_paths *paths, int days_ahead)
{
    return mix_on(paths, days_ahead)->factor;
}

int bc_paths_current_count(const bc_paths *paths)
{
    return paths->current_count;
}

bool bc_paths_have_outcomes(const bc_paths *paths)
{
    return paths->have_outcomes;
}

void bc_paths_draw_current(const bc_paths *paths, int patient, int days, bc_random *random,
                           bc_path *path)
{
    bc_walk_draw(&paths->hazards, &paths->current[patient], days, random, path);
}

void bc_paths_draw_arrival(const bc_paths *paths, int days_ahead, int days, bc_random *random,
                           bc_path *path)
{
    const bc_day_mix *day = mix_on(paths, days_ahead);
    int ticket = day->first_ticket + (int)bc_random_below(random, (uint32_t)day->ticket_count);
    const bc_arrival *arrival = &paths->mix.arrivals[paths->mix.tickets[ticket]];
    float chance = arrival->same_day ? 0 : bc_walk_chance(random);
    bc_arrival_draw(&paths->hazards, arrival, chance, days, random, path);
}

const bc_path_sample *bc_paths_sample(const bc_paths *paths)
{
    return &paths->sample;
}
