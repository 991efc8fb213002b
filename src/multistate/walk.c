#include "multistate/walk.h"

#include <stdlib.h>

/* Keeps a risk within what a float holds, whatever an unpenalised fit comes to. */
static float bounded(double risk)
{
    return (float)BC_MAX(1e-30, BC_MIN(risk, 1e30));
}

static int clock_of(const bc_moment *now)
{
    return now->state == BC_STATE_HOME ? now->days_in_state : now->days_since_admission;
}

static double weigh(const float *risks, const double *hazards)
{
    return risks[0] * hazards[0] + risks[1] * hazards[1] + risks[2] * hazards[2];
}

/* Of leaving by any exit, from day 0 to this one. */
static inline double cumulative_hazard(const bc_place_hazards *place, const float *risks, int day)
{
    if (day <= place->last_day)
        return weigh(risks, place->cumulative[day]);
    double last = weigh(risks, place->cumulative[place->last_day]);
    double daily = last - weigh(risks, place->cumulative[place->last_day - 1]);
    return last + (day - place->last_day) * daily;
}

/* The days from `clock` until `hazard` has built up; limit + 1 if that takes longer than `limit`.
 */
static int days_until(const bc_place_hazards *place, const float *risks, int clock, double hazard,
                      int limit)
{
    double target = cumulative_hazard(place, risks, clock) + hazard;
    if (cumulative_hazard(place, risks, clock + limit) <= target)
        return limit + 1;
    int stayed = 0;
    for (int span = limit; span > 1; span -= span / 2) {
        int middle = stayed + span / 2;
        stayed = cumulative_hazard(place, risks, clock + middle) <= target ? middle : stayed;
    }
    return stayed + 1;
}

static int draw_exit(const bc_place_hazards *place, const float *risks, int day, bc_random *random)
{
    day = BC_MIN(day, place->last_day);
    const double *before = place->cumulative[day - 1], *after = place->cumulative[day];
    double first = risks[0] * (after[0] - before[0]);
    double second = first + risks[1] * (after[1] - before[1]);
    double point = bc_random_uniform(random) * (second + risks[2] * (after[2] - before[2]));
    return (point > first) + (point > second);
}

static void spell_risks(const bc_hazards *hazards, const bc_walk *walk, bc_state state,
                        bc_prior_care history, float *risks)
{
    float row[BC_TERM_FURTHER];
    row[BC_TERM_AGE] = walk->age_term;
    bc_terms_set_history(history, hazards->most_hospital_days, row);
    for (int exit = 0; exit < BC_EXITS; exit++) {
        const bc_transition *transition = &hazards->places[state].exits[exit];
        double log_ratio = 0;
        for (int term = BC_TERM_DAYS; term < BC_TERM_DAYS + BC_HISTORY_TERMS; term++)
            log_ratio += transition->terms[term].coefficient * row[term];
        double ratio = transition->events ? expf((float)log_ratio) : 1;
        risks[exit] = bounded(walk->trait_risks[state][exit] * ratio);
    }
}

/* The hazard is convex in the terms of history, so it is greatest at a corner of their range. */
static float return_bound(const bc_hazards *hazards, const bc_walk *walk, bool readmitted)
{
    bc_prior_care least =
        bc_prior_care_after(walk->now.history, walk->now.state, walk->now.days_in_state + 1);
    double most = 0;
    for (int corner = 0; hazards->readmission_days && corner < 4; corner++) {
        bc_prior_care history = {corner & 1 ? hazards->most_hospital_days : least.hospital_days,
                                 least.icu_before || corner & 2, readmitted};
        float risks[BC_EXITS];
        spell_risks(hazards, walk, BC_STATE_HOME, history, risks);
        most = fmax(most, cumulative_hazard(&hazards->places[BC_STATE_HOME], risks,
                                            hazards->readmission_days));
    }
    return (float)-expm1(-most);
}

bc_walk bc_walk_new(const bc_hazards *hazards, const bc_terms *terms, const bc_traits *traits,
                    bc_moment now)
{
    float *row = bc_alloc((size_t)terms->names.count, sizeof *row);
    bc_terms_row(terms, traits, (bc_prior_care){0}, row);
    bc_walk walk = {.now = now, .age_term = row[BC_TERM_AGE]};
    for (int from = 0; from < BC_PLACES; from++)
        for (int exit = 0; exit < BC_EXITS; exit++)
            walk.trait_risks[from][exit] = bounded(
                bc_cox_risk(hazards->places[from].exits[exit].terms, row, terms->names.count));
    free(row);
    for (int readmitted = 0; readmitted < 2; readmitted++)
        walk.return_bounds[readmitted] = return_bound(hazards, &walk, readmitted);
    spell_risks(hazards, &walk, now.state, now.history, walk.risks);

    const bc_place_hazards *place = &hazards->places[now.state];
    int clock = clock_of(&now);
    int last = now.state == BC_STATE_HOME ? BC_MAX(hazards->readmission_days, clock) : INT32_MAX;
    double so_far = cumulative_hazard(place, walk.risks, clock);
    for (int day = 1; day <= BC_TABULATED_DAYS; day++)
        walk.staying[day - 1] =
            (float)exp(so_far - cumulative_hazard(place, walk.risks, BC_MIN(clock + day, last)));
    return walk;
}

/* How far ahead a move is looked for: at home, only while it would count as a readmission. */
static int limit_of(const bc_hazards *hazards, const bc_moment *now, int days)
{
    int window = BC_MAX(hazards->readmission_days - now->days_in_state, 0);
    return now->state == BC_STATE_HOME ? BC_MIN(days, window) : days;
}

/* As days_until, for the present spell. Most draws end within the table. */
static int first_days(const bc_hazards *hazards, const bc_walk *walk, int limit, float chance)
{
    if (chance < walk->staying[BC_TABULATED_DAYS - 1])
        return limit <= BC_TABULATED_DAYS
                   ? limit + 1
                   : days_until(&hazards->places[walk->now.state], walk->risks,
                                clock_of(&walk->now), -log((double)chance), limit);
    int days = 1;
    for (int i = 0; i < BC_TABULATED_DAYS; i++)
        days += chance < walk->staying[i];
    return days;
}

static bc_moment moved(bc_moment now, int days, bc_state next)
{
    return (bc_moment){next, 0, now.days_since_admission + days,
                       bc_prior_care_after(now.history, now.state, now.days_in_state + days)};
}

void bc_walk_draw(const bc_hazards *hazards, const bc_walk *walk, int days, bc_random *random,
                  bc_path *path)
{
    bc_walk_draw_given(hazards, walk, bc_walk_chance(random), days, random, path);
}

void bc_walk_draw_given(const bc_hazards *hazards, const bc_walk *walk, float first_chance,
                        int days, bc_random *random, bc_path *path)
{
    bc_moment now = walk->now;
    const float *risks = walk->risks;
    float later_risks[BC_EXITS];
    int limit = limit_of(hazards, &now, days);
    int length = first_days(hazards, walk, limit, first_chance);
    path->leg_count = 0;
    for (;;) {
        bool at_home = now.state == BC_STATE_HOME;
        /* Paths with no room for another stay end as they are; hardly one in a million does. */
        if (length > limit || path->leg_count >= BC_MAX_LEGS - 1) {
            if (!at_home)
                path->legs[path->leg_count++] = (bc_leg){(bc_place)now.state, days + 1};
            path->outcome = at_home ? BC_DISCHARGED : BC_OUTCOME_UNKNOWN;
            return;
        }
        path->legs[path->leg_count++] = (bc_leg){(bc_place)now.state, length};
        int exit = draw_exit(&hazards->places[now.state], risks, clock_of(&now) + length, random);
        bc_state next = bc_exit_state(now.state, exit);
        double chance = bc_random_uniform(random);
        if (next == BC_STATE_DEAD ||
            (next == BC_STATE_HOME && chance > walk->return_bounds[now.history.readmitted])) {
            path->outcome = next == BC_STATE_DEAD ? BC_DIED : BC_DISCHARGED;
            return;
        }
        now = moved(now, length, next);
        days -= length;
        spell_risks(hazards, walk, next, now.history, later_risks);
        risks = later_risks;
        limit = limit_of(hazards, &now, days);
        length = days_until(&hazards->places[next], risks, clock_of(&now), -log(1 - chance), limit);
    }
}
