#include "multistate/validation.h"

#include "base/parallel.h"
#include "multistate/state_counts.h"
#include "multistate/walk.h"
#include "stats/auroc.h"

#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <stdlib.h>

/* A small study is split several times, or the luck of one split would decide its figures. A large
 * one needs neither that nor many paths for each patient. */
enum { MOST_REPEATS = 20, PATIENTS_IN_ALL = 60000 };
enum { MOST_PATHS = 400, FEWEST_PATHS = 100, PATHS_IN_ALL = 5000000 };
enum { CHANCE_REPEATS = 20 };
enum { SHUFFLE_STREAM, ROUND_STREAM };

/* One way of following the held-out patients: from admission, or from a snapshot's day. */
enum {
    TOTAL_MAE,
    ICU_MAE,
    DEATHS_MAE,
    TOTAL_CHANCE,
    ICU_CHANCE,
    DEATHS,
    DEATHS_SEEN,
    AUROC_DEATH,
    AUROC_ICU,
    SCORES
};
typedef double trial_scores[SCORES];

typedef struct {
    const bc_study *study;
    const bc_validation_plan *plan;
    int horizon_days, paths;
    int rounds; /* each fold of each split is one */
    uint64_t seed;
    trial_scores *scores; /* for each round, the snapshots and then the arrivals */
} exercise;

typedef struct {
    const bc_episode *episode;
    bc_walk walk;
    int start; /* in days from the trial's first */
    double p_death, p_icu;
} subject;

typedef struct {
    const bc_episodes *all;
    const bc_hazards *hazards;
    bc_day first_day;
    int first_scored, last_day; /* in days from the first */
    subject *subjects;
    int count;
} trial;

/* The patients who had no weight in the fit: all from their admission if `day` is BC_NO_DAY, else
 * those then in a bed. */
static trial enrol(const exercise *e, const bc_hazards *hazards, const double *weights, bc_day day)
{
    const bc_episodes *all = &e->study->episodes;
    bool arrivals = day == BC_NO_DAY;
    trial t = {all, hazards, .first_day = arrivals ? all->episodes->admitted : day,
               .first_scored = !arrivals};
    t.last_day = all->snapshot->as_of - t.first_day;
    t.last_day = arrivals ? t.last_day : BC_MIN(t.last_day, e->horizon_days);
    for (const bc_episode *episode = all->episodes; episode < all->episodes + all->count;
         episode++) {
        bc_day from = arrivals ? episode->admitted : day;
        const bc_spell *spell = bc_episode_spell_on(all, episode, from);
        if (weights[episode->stay->patient] > 0 || !spell || spell->state == BC_STATE_HOME)
            continue;
        bc_traits traits = bc_episode_traits(all, episode);
        *BC_APPEND(t.subjects, t.count) =
            (subject){.episode = episode,
                      .walk = bc_walk_new(hazards, &e->study->terms, &traits,
                                          bc_moment_in(episode, spell, from)),
                      .start = from - t.first_day};
    }
    return t;
}

/* The mean of `paths` draws for each subject, whose risks are set from them. */
static bc_state_counts simulate(trial *t, int paths, bc_random *random)
{
    bc_state_counts tally = bc_state_counts_new(t->last_day);
    for (subject *s = t->subjects; s < t->subjects + t->count; s++) {
        double deaths = 0, icu_stays = 0;
        for (int i = 0; i < paths; i++) {
            bc_path path;
            bc_walk_draw(t->hazards, &s->walk, BC_WHOLE_PATH_DAYS, random, &path);
            bc_state_counts_add_path(&tally, &path, s->start);
            deaths += path.outcome == BC_DIED;
            icu_stays += bc_path_days_in(&path, BC_PLACE_ICU) > 0;
        }
        s->p_death = deaths / paths;
        s->p_icu = icu_stays / paths;
    }
    bc_state_counts_settle(&tally, paths);
    return tally;
}

static bc_state_counts observe(const trial *t)
{
    bc_state_counts tally = bc_state_counts_new(t->last_day);
    for (const subject *s = t->subjects; s < t->subjects + t->count; s++) {
        const bc_spell *spell = bc_episode_spells(t->all, s->episode);
        for (int i = 0; i < s->episode->spell_count; i++, spell++) {
            int until = spell->next == BC_STATE_UNSEEN ? BC_NO_DAY : spell->end - t->first_day;
            if (until > 0)
                bc_state_counts_add(&tally, spell->state, BC_MAX(spell->start - t->first_day, 0),
                                    until);
            if (spell->next == BC_STATE_DEAD)
                bc_state_counts_add(&tally, BC_STATE_DEAD, until, BC_NO_DAY);
        }
    }
    bc_state_counts_settle(&tally, 1);
    return tally;
}

/* The mean absolute error by day, in the count of the states from `first` to `last`. */
static double error_in(const trial *t, const bc_state_counts *a, const bc_state_counts *b,
                       bc_state first, bc_state last)
{
    double sum = 0;
    for (int day = t->first_scored; day <= t->last_day; day++) {
        double difference = 0;
        for (bc_state state = first; state <= last; state++)
            difference += a->counts[day][state] - b->counts[day][state];
        sum += fabs(difference);
    }
    return sum / (t->last_day - t->first_scored + 1);
}

/* The share of all episodes that began at least `days` before the as-of day. Follow-up ends on
 * that day for everyone, so this is the chance of being followed that long. */
static double share_followed(const bc_episodes *all, int days)
{
    int followed = 0;
    for (int not_followed = all->count; followed < not_followed;) {
        int middle = followed + (not_followed - followed) / 2;
        if (all->episodes[middle].admitted + days <= all->snapshot->as_of)
            followed = middle + 1;
        else
            not_followed = middle;
    }
    return (double)followed / all->count;
}

/* The day on which it became known whether the episode reached `goal`: it did, or it ended at
 * home or in death. BC_NO_DAY if that is still open. */
static bc_day day_decided(const bc_episodes *all, const bc_episode *episode, bc_state goal,
                          bool *reached)
{
    const bc_spell *spell = bc_episode_spells(all, episode),
                   *last = spell + episode->spell_count - 1;
    while (spell < last && spell->next != goal)
        spell++;
    *reached = spell->next == goal;
    if (*reached || spell->next == BC_STATE_DEAD)
        return spell->end;
    return spell->state == BC_STATE_HOME ? spell->start : BC_NO_DAY;
}

/* Decided episodes stand in for open ones, by the inverse of their chance of being followed. */
static double weighted_auroc(const trial *t, bc_state goal)
{
    bc_scored *items = bc_alloc((size_t)t->count, sizeof *items);
    int count = 0;
    for (const subject *s = t->subjects; s < t->subjects + t->count; s++) {
        bool reached = false;
        bc_day day = day_decided(t->all, s->episode, goal, &reached);
        if (day != BC_NO_DAY && s->walk.now.state != goal)
            items[count++] =
                (bc_scored){goal == BC_STATE_DEAD ? s->p_death : s->p_icu,
                            1 / share_followed(t->all, day - s->episode->admitted), reached};
    }
    double area = bc_auroc(items, count);
    free(items);
    return area;
}

static void score_trial(trial *t, int paths, bc_random *random, double *scores)
{
    bc_state_counts expected = simulate(t, paths, random), seen = observe(t);
    scores[TOTAL_MAE] = error_in(t, &expected, &seen, BC_STATE_WARD, BC_STATE_ICU);
    scores[ICU_MAE] = error_in(t, &expected, &seen, BC_STATE_ICU, BC_STATE_ICU);
    scores[DEATHS_MAE] = error_in(t, &expected, &seen, BC_STATE_DEAD, BC_STATE_DEAD);
    scores[DEATHS] = expected.counts[t->last_day][BC_STATE_DEAD];
    scores[DEATHS_SEEN] = seen.counts[t->last_day][BC_STATE_DEAD];
    scores[AUROC_DEATH] = weighted_auroc(t, BC_STATE_DEAD);
    scores[AUROC_ICU] = weighted_auroc(t, BC_STATE_ICU);
    if (!t->all->known_outcomes)
        scores[DEATHS_MAE] = scores[DEATHS] = scores[DEATHS_SEEN] = NAN;
    /* The errors that a perfect model would have: its own draws, scored as if they had happened. */
    for (int i = 0; i < CHANCE_REPEATS; i++) {
        bc_state_counts drawn = simulate(t, 1, random);
        scores[TOTAL_CHANCE] +=
            error_in(t, &expected, &drawn, BC_STATE_WARD, BC_STATE_ICU) / CHANCE_REPEATS;
        scores[ICU_CHANCE] +=
            error_in(t, &expected, &drawn, BC_STATE_ICU, BC_STATE_ICU) / CHANCE_REPEATS;
        free(drawn.counts);
    }
    free(seen.counts);
    free(expected.counts);
}

static double *scores_of(const exercise *e, int round, int trial_index)
{
    return e->scores[round * (e->plan->snapshot_count + 1) + trial_index];
}

/* By patient: 0 for those of the round's fold, 1 for the rest. */
static double *hold_out(const exercise *e, int round)
{
    int patients = e->study->episodes.patient_count, folds = e->plan->folds;
    bc_random random = bc_random_stream(e->seed, SHUFFLE_STREAM, (uint64_t)(round / folds));
    double *weights = bc_alloc((size_t)patients, sizeof *weights);
    for (int i = 0; i < patients; i++) { /* Fisher and Yates, inside out */
        uint32_t other = bc_random_below(&random, (uint32_t)i + 1);
        weights[i] = weights[other];
        weights[other] = i % folds != round % folds;
    }
    return weights;
}

static void run_round(void *context, int round, int thread)
{
    (void)thread;
    const exercise *e = context;
    double *weights = hold_out(e, round);
    bc_hazards hazards = bc_hazards_fit(e->study, weights, false);
    for (int i = 0; i <= e->plan->snapshot_count; i++) {
        bc_day day = i < e->plan->snapshot_count ? e->plan->snapshots[i] : BC_NO_DAY;
        bc_random random = bc_random_stream(e->seed, ROUND_STREAM + (uint64_t)round, (uint64_t)day);
        trial t = enrol(e, &hazards, weights, day);
        score_trial(&t, e->paths, &random, scores_of(e, round, i));
        free(t.subjects);
    }
    bc_hazards_free(&hazards);
    free(weights);
}

typedef struct {
    const exercise *exercise;
    bc_validation *validation;
    bc_strings *warnings;
} summary;

static void add_measure(summary *s, int trial_index, int score, const char *prefix,
                        const char *suffix)
{
    int folds = s->exercise->rounds;
    double *values = bc_alloc((size_t)folds, sizeof *values);
    size_t count = 0;
    for (int fold = 0; fold < folds; fold++) {
        values[count] = scores_of(s->exercise, fold, trial_index)[score];
        count += !isnan(values[count]);
    }
    bc_validation_measure *measure = BC_APPEND(s->validation->measures, s->validation->count);
    snprintf(measure->name, sizeof measure->name, "%s_%s", prefix, suffix);
    measure->mean = count > 0 ? gsl_stats_mean(values, 1, count) : NAN;
    measure->sd = count > 1 ? gsl_stats_sd(values, 1, count) : NAN;
    free(values);
    if ((count > 0 || s->exercise->study->episodes.known_outcomes) && count < (size_t)folds)
        bc_strings_add(s->warnings, "%s: %zu of the %d folds have the outcomes that it needs",
                       measure->name, count, folds);
}

static void add_bed_measures(summary *s, bool by_chance)
{
    const bc_validation_plan *plan = s->exercise->plan;
    for (int i = 0; i <= plan->snapshot_count; i++) {
        bool arrivals = i == plan->snapshot_count;
        char *prefix = bc_format("%s%s",
                                 by_chance  ? "chance_"
                                 : arrivals ? ""
                                            : "snapshot_",
                                 arrivals ? "arrival" : bc_date_format(plan->snapshots[i]).text);
        add_measure(s, i, by_chance ? TOTAL_CHANCE : TOTAL_MAE, prefix,
                    by_chance ? "total" : "total_mae");
        add_measure(s, i, by_chance ? ICU_CHANCE : ICU_MAE, prefix, by_chance ? "icu" : "icu_mae");
        free(prefix);
    }
}

static void summarise(summary *s)
{
    int arrivals = s->exercise->plan->snapshot_count;
    add_bed_measures(s, false);
    add_measure(s, arrivals, AUROC_DEATH, "auroc", "death");
    add_measure(s, arrivals, AUROC_ICU, "auroc", "icu");
    add_measure(s, arrivals, DEATHS, "deaths", "predicted");
    add_measure(s, arrivals, DEATHS_SEEN, "deaths", "observed");
    add_measure(s, arrivals, DEATHS_MAE, "deaths", "mae");
    add_bed_measures(s, true);
}

static bool check_plan(const bc_episodes *all, const bc_validation_plan *plan, bc_error *error)
{
    if (all->patient_count < plan->folds)
        return bc_fail(error, BC_USAGE, "%d folds need as many patients, and there are %d",
                       plan->folds, all->patient_count);
    bc_day first = all->episodes->admitted, last = all->snapshot->as_of - 1;
    for (int i = 0; i < plan->snapshot_count; i++)
        if (plan->snapshots[i] < first || plan->snapshots[i] > last)
            return bc_fail(error, BC_USAGE,
                           "a snapshot on %s cannot be scored: choose a day from %s to %s",
                           bc_date_format(plan->snapshots[i]).text, bc_date_format(first).text,
                           bc_date_format(last).text);
    return true;
}

bool bc_validate(const bc_study *study, const bc_sampling_options *options,
                 const bc_validation_plan *plan, bc_validation *validation, bc_strings *warnings,
                 bc_error *error)
{
    const bc_episodes *all = &study->episodes;
    if (!check_plan(all, plan, error))
        return false;
    int repeats = plan->repeats ? plan->repeats
                                : BC_MAX(1, BC_MIN(PATIENTS_IN_ALL / all->count, MOST_REPEATS));
    exercise e = {.study = study,
                  .plan = plan,
                  .rounds = plan->folds * repeats,
                  .horizon_days = options->horizon_days,
                  .paths = BC_MAX(FEWEST_PATHS, BC_MIN(PATHS_IN_ALL / all->count, MOST_PATHS)),
                  .seed = options->seed};
    e.scores = bc_alloc((size_t)e.rounds * (plan->snapshot_count + 1), sizeof *e.scores);
    bc_parallel_for(e.rounds, options->threads, run_round, &e);
    *validation = (bc_validation){0};
    bc_terms_warn(&study->terms, warnings);
    if (!all->known_outcomes)
        bc_strings_add(warnings, "the data has no outcomes, so the measures of death are blank");
    summarise(&(summary){&e, validation, warnings});
    free(e.scores);
    return true;
}
