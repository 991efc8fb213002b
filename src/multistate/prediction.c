#include "multistate/prediction.h"

#include "base/parallel.h"
#include "multistate/state_counts.h"
#include "multistate/walk.h"

#include <gsl/gsl_sort_double.h>
#include <stdlib.h>

const int bc_duration_percents[] = {10, 25, 50, 75, 90};

enum { PATH_STREAM, WEIGHT_STREAM };

typedef struct {
    const bc_study *study;
    bc_traits traits;
    bc_moment now;
    int paths;
    uint64_t seed;
    double (*resampled)[BC_PREDICTED_FIGURES];
} inquiry;

/* From how many paths took each number of days, those of `shortest` days or more. */
static void summarise_days(const int *paths_by_days, int shortest, double *figures)
{
    double paths = 0, days_in_all = 0, passed = 0;
    for (int days = shortest; days <= BC_WHOLE_PATH_DAYS; days++) {
        paths += paths_by_days[days];
        days_in_all += (double)days * paths_by_days[days];
    }
    figures[0] = paths ? days_in_all / paths : NAN;
    for (int i = 0, days = shortest; i < BC_DURATION_PERCENTILES; i++) {
        while (100 * (passed + paths_by_days[days]) < bc_duration_percents[i] * paths)
            passed += paths_by_days[days++];
        figures[1 + i] = paths ? (double)days : NAN;
    }
}

/* Each path has a stream of its own, the same under every fit, so that the differences between
 * fits are not drowned in the chance of the draws. `tally` may be NULL. */
static void draw_figures(const inquiry *q, const bc_hazards *hazards, double *figures,
                         bc_state_counts *tally)
{
    bc_walk walk = bc_walk_new(hazards, &q->study->terms, &q->traits, q->now);
    int in_hospital[BC_WHOLE_PATH_DAYS + 1] = {0}, in_icu[BC_WHOLE_PATH_DAYS + 1] = {0};
    double deaths = 0, early_deaths = 0;
    for (int i = 0; i < q->paths; i++) {
        bc_random random = bc_random_stream(q->seed, PATH_STREAM, (uint64_t)i);
        bc_path path;
        bc_walk_draw(hazards, &walk, BC_WHOLE_PATH_DAYS - 1, &random, &path);
        int icu_days = bc_path_days_in(&path, BC_PLACE_ICU);
        int hospital_days = icu_days + bc_path_days_in(&path, BC_PLACE_WARD);
        in_icu[icu_days]++;
        in_hospital[hospital_days]++;
        deaths += path.outcome == BC_DIED;
        early_deaths += path.outcome == BC_DIED &&
                        hospital_days + bc_path_days_in(&path, BC_PLACE_HOME) <= BC_MORTALITY_DAYS;
        if (tally)
            bc_state_counts_add_path(tally, &path, 0);
    }
    bool has_outcomes = q->study->episodes.known_outcomes > 0;
    figures[BC_PREDICTED_DEATH] = has_outcomes ? early_deaths / q->paths : NAN;
    figures[BC_PREDICTED_DEATH_EVER] = has_outcomes ? deaths / q->paths : NAN;
    figures[BC_PREDICTED_ICU] = (double)(q->paths - in_icu[0]) / q->paths;
    summarise_days(in_hospital, 0, figures + BC_PREDICTED_HOSPITAL_DAYS);
    summarise_days(in_icu, 0, figures + BC_PREDICTED_ICU_DAYS);
    summarise_days(in_icu, 1, figures + BC_PREDICTED_ICU_DAYS_IF_ICU);
}

/* The weighted bootstrap: a refit in which each patient has an exponential weight. */
static void resample(void *context, int turn, int thread)
{
    (void)thread;
    const inquiry *q = context;
    int count = q->study->episodes.patient_count;
    bc_random random = bc_random_stream(q->seed, WEIGHT_STREAM, (uint64_t)turn);
    double *weights = bc_alloc((size_t)count, sizeof *weights);
    for (int i = 0; i < count; i++)
        weights[i] = -log(bc_random_uniform(&random));
    bc_hazards hazards = bc_hazards_fit(q->study, weights, true);
    draw_figures(q, &hazards, q->resampled[turn], NULL);
    bc_hazards_free(&hazards);
    free(weights);
}

static void add_intervals(inquiry *q, int resamples, int threads, bc_estimate *figures)
{
    q->resampled = bc_alloc((size_t)resamples, sizeof *q->resampled);
    bc_parallel_for(resamples, threads, resample, q);
    double *values = bc_alloc((size_t)resamples, sizeof *values);
    for (int figure = 0; figure < BC_PREDICTED_FIGURES; figure++) {
        size_t count = 0;
        for (int i = 0; i < resamples; i++)
            if (!isnan(q->resampled[i][figure]))
                values[count++] = q->resampled[i][figure];
        if (count < 2 || isnan(figures[figure].value))
            continue;
        gsl_sort(values, 1, count);
        size_t outside = (count - 1) / 40; /* 2.5% on each side */
        figures[figure].low = values[outside];
        figures[figure].high = values[count - 1 - outside];
    }
    free(values);
    free(q->resampled);
}

static bool find_in_bed(inquiry *q, int patient, bc_error *error)
{
    const bc_episodes *all = &q->study->episodes;
    bc_day as_of = all->snapshot->as_of;
    for (const bc_episode *episode = all->episodes; episode < all->episodes + all->count;
         episode++) {
        const bc_spell *spell = bc_episode_spell_on(all, episode, as_of);
        if (episode->stay->patient == patient && spell && spell->state != BC_STATE_HOME) {
            q->traits = bc_episode_traits(all, episode);
            q->now = bc_moment_in(episode, spell, as_of);
            return true;
        }
    }
    return bc_fail(error, BC_USAGE, "that patient is not in a bed at the end of %s",
                   bc_date_format(as_of).text);
}

/* Where hardly anybody began as this patient does, the hazards of the first days would be wild
 * extrapolation. The patient then starts as if among the earliest who did reach that state. */
static void start_where_seen(inquiry *q, bc_strings *warnings)
{
    enum { FEWEST = 10 };
    const bc_episodes *all = &q->study->episodes;
    int by_days[BC_WHOLE_PATH_DAYS + 1] = {0}, total = 0, days = 0;
    for (const bc_spell *spell = all->spells; spell < all->spells + all->spell_count; spell++)
        if (spell->state == q->now.state) {
            by_days[BC_MIN(spell->history.hospital_days, BC_WHOLE_PATH_DAYS)]++;
            total++;
        }
    for (int seen = by_days[0]; seen < BC_MIN(FEWEST, (total + 9) / 10);)
        seen += by_days[++days];
    q->now.days_since_admission = q->now.history.hospital_days = days;
    if (days > 0)
        bc_strings_add(
            warnings,
            "hardly anybody in the data (%d) began in the %s, so this patient fares like "
            "those who went there after %d day%s",
            by_days[0], q->now.state == BC_STATE_ICU ? "ICU" : "ward", days, days == 1 ? "" : "s");
}

static bool check_columns(const bc_terms *terms, const bc_strings *names, bc_error *error)
{
    for (int i = 0; i < names->count; i++) {
        if (bc_strings_find(&terms->further, names->items[i]) >= 0)
            continue;
        bc_buffer known = {0};
        for (int j = 0; j < terms->further.count; j++)
            bc_buffer_printf(&known, "%s%s", j ? ", " : "", terms->further.items[j]);
        bc_error_set(error, BC_USAGE, "the data has no covariate '%s'; it has %s", names->items[i],
                     known.length ? known.data : "none");
        free(known.data);
        return false;
    }
    return true;
}

bool bc_predict(const bc_study *study, const bc_sampling_options *options,
                const bc_question *question, bc_prediction *prediction, bc_strings *warnings,
                bc_error *error)
{
    inquiry q = {.study = study,
                 .traits = question->traits,
                 .now.state = question->traits.first_night,
                 .paths = question->paths,
                 .seed = options->seed};
    q.traits.admitted = study->recent_mean_day;
    if (question->patient >= 0 ? !find_in_bed(&q, question->patient, error)
                               : !check_columns(&study->terms, q.traits.column_names, error))
        return false;

    int days_admitted = q.now.days_since_admission;
    if (question->patient < 0)
        start_where_seen(&q, warnings);

    bc_hazards hazards = bc_hazards_fit(study, NULL, true);
    bc_hazards_warn(&hazards, study, warnings);
    bc_hazards_warn_of_ratios(&hazards, study, warnings);
    bc_terms_warn_of_patient(&study->terms, &q.traits, warnings);
    if (hazards.places[q.now.state].rows == 0)
        bc_strings_add(warnings, "the data has no day in the %s, so the stay there is assumed",
                       q.now.state == BC_STATE_ICU ? "ICU" : "ward");
    bc_state_counts tally = bc_state_counts_new(options->horizon_days);
    double figures[BC_PREDICTED_FIGURES];
    draw_figures(&q, &hazards, figures, &tally);
    bc_hazards_free(&hazards);
    bc_state_counts_settle(&tally, q.paths);

    *prediction = (bc_prediction){.state = q.now.state,
                                  .days_admitted = days_admitted,
                                  .chances = tally.counts,
                                  .horizon_days = tally.last_day};
    for (int i = 0; i < BC_PREDICTED_FIGURES; i++)
        prediction->figures[i] = (bc_estimate){figures[i], NAN, NAN};
    if (!study->episodes.known_outcomes) {
        bc_strings_add(warnings, "the data has no outcomes, so deaths count as discharges");
        for (int day = 0; day <= tally.last_day; day++)
            tally.counts[day][BC_STATE_DEAD] = NAN;
    }
    add_intervals(&q, question->resamples, options->threads, prediction->figures);
    return true;
}
