/* A Kalman filter is run for each of several guesses at the parts' sizes, and they are weighted by
 * how well they have predicted. */
#include "fit/level.h"

#include "base/festive.h"
#include "base/memory.h"
#include "fit/count_update.h"
#include "fit/tuning.h"
#include "stats/scalar.h"

/* Each part but the last has a small, a usual or a large step beside the last one's. */
enum { PARTS = BC_LEVEL_PARTS, GUESSES = 3, FILTERS = GUESSES * GUESSES * GUESSES };

typedef struct {
    double steps[PARTS];             /* the variance of each part's daily step, in `scale` */
    double mean[PARTS];              /* of each part */
    double covariance[PARTS][PARTS]; /* in `scale` */
    double scale;                    /* a variance, learnt from the errors */
    double lean;                     /* the mean sign of the last few errors */
    double evidence;                 /* a faded log likelihood */
} filter;

static filter start_filter(int number, double first)
{
    filter f = {.mean = {first}};
    double all_steps = 0;
    for (int i = 0; i < PARTS; i++, number /= GUESSES) {
        double guess = i < PARTS - 1 ? pow(LEVEL_GUESS_FACTOR, number % GUESSES - 1) : 1;
        all_steps += f.steps[i] = LEVEL_PARTS[i].step_variance * guess;
        f.covariance[i][i] = i ? f.steps[i] / (1 - bc_square(LEVEL_PARTS[i].memory)) : 1e4;
    }
    f.scale = 2 * (1 - CENSUS_MEMORY) / exp(first) / all_steps; /* as by chance alone */
    return f;
}

static void advance(filter *f)
{
    for (int i = 0; i < PARTS; i++) {
        f->mean[i] *= LEVEL_PARTS[i].memory;
        for (int j = 0; j < PARTS; j++)
            f->covariance[i][j] *= LEVEL_PARTS[i].memory * LEVEL_PARTS[j].memory;
        f->covariance[i][i] += f->steps[i];
    }
}

/* `learning` is how far the scale follows this error, and 0 if the filter is not judged by it. */
static void observe(filter *f, double value, double learning)
{
    double gain[PARTS] = {0}, variance = 0, error = value;
    for (int i = 0; i < PARTS; i++) {
        for (int j = 0; j < PARTS; j++)
            gain[i] += f->covariance[i][j];
        variance += gain[i];
        error -= f->mean[i];
    }
    if (learning > 0) {
        double spread = variance * f->scale, score = bc_clamp(error / sqrt(spread), -3, 3);
        f->lean += LEAN_LEARNING * ((error > 0) - (error < 0) - f->lean);
        f->evidence += bc_error_log_likelihood(error * error / spread, spread) -
                       f->evidence * M_LN2 / LONG_HALF_LIFE;
        f->scale = fmax(f->scale * (1 + learning * (score * score - 1)), 1e-8);
    }
    for (int i = 0; i < PARTS; i++) {
        double share = gain[i] / variance;
        f->mean[i] += share * error;
        for (int j = 0; j < PARTS; j++)
            f->covariance[i][j] -= share * gain[j];
    }
}

static bc_level combine(const filter *filters)
{
    double weights[FILTERS], best = -INFINITY, sum = 0, lean = 0;
    for (int i = 0; i < FILTERS; i++)
        best = fmax(best, filters[i].evidence);
    for (int i = 0; i < FILTERS; i++)
        sum += weights[i] = exp(filters[i].evidence - best);
    bc_level level = {0};
    for (int i = 0; i < FILTERS; i++) {
        lean += weights[i] / sum * filters[i].lean;
        for (int part = 0; part < PARTS; part++)
            level.parts[part] += weights[i] / sum * filters[i].mean[part];
    }
    double lean_z = lean * sqrt(2 / LEAN_LEARNING - 1); /* over its sd, were the errors random */
    level.credit = 1 / (1 + pow(lean_z / LEAN_Z, 8));
    return level;
}

bc_level *bc_level_follow(const double *census, int days, bc_day first_day,
                          const bc_calendar_model *calendar)
{
    bc_level *levels = bc_alloc((size_t)days, sizeof *levels);
    filter filters[FILTERS] = {0};
    for (int t = 0, seen = 0; t < days; t++) {
        bc_day day = first_day + t;
        /* About their mean, the weekdays leave the level alone while they are being learnt. */
        double week = bc_calendar_week_mean(calendar, day);
        double value =
            log(census[t] + CENSUS_OFFSET) - bc_calendar_effect(calendar, day, day) + week;
        for (int i = 0; i < FILTERS && seen == 0 && !isnan(value); i++)
            filters[i] = start_filter(i, value);
        /* A dip at Christmas or Easter does not show that the level wanders, and will pass. */
        bool judged =
            seen > 0 && !(value - week < levels[t - 1].parts[0] && bc_date_is_festive(day));
        seen += !isnan(value);
        for (int i = 0; i < FILTERS && seen > 0; i++) {
            advance(&filters[i]);
            filters[i].covariance[PARTS - 1][PARTS - 1] *= judged ? 1 : 1 + FESTIVE_LOOSENING;
            if (!isnan(value))
                observe(&filters[i], value, judged ? bc_dispersion_learning(seen) : 0);
        }
        if (seen > 0)
            levels[t] = combine(filters);
        levels[t].parts[0] -= week;
    }
    return levels;
}

void bc_level_project(const bc_level *level, int days, double *logs)
{
    bc_level state = *level;
    for (int h = 0; h < days; h++) {
        logs[h] = 0;
        for (int part = 0; part < PARTS; part++)
            logs[h] += state.parts[part] *= LEVEL_PARTS[part].memory;
    }
}
