#include "fit/level.h"

#include "base/memory.h"
#include "fit/tuning.h"
#include "stats/scalar.h"

enum { PARTS = BC_LEVEL_PARTS, CHOICES = 3, FILTERS = CHOICES * CHOICES * CHOICES };

/* A Kalman filter with one guess at the parts' steps. Its variances are in units of `scale`. */
typedef struct {
    double steps[PARTS], mean[PARTS], covariance[PARTS][PARTS];
    double scale, lean;
    double log_prior, evidence; /* the latter is a faded log likelihood */
} filter;

#define MEMORIES            \
    {                       \
        1, MEM0, MEM1, MEM2 \
    }

static filter start_filter(int number, double first)
{
    const double memories[] = MEMORIES;
    filter f = {.steps = {SHARE_LEVEL, SHARE_SLOW, 1, SHARE_FAST},
                .mean = {first},
                .scale = 0.3 / exp(first)};
    for (int i = 0; i < PARTS; i++) {
        if (i != 2) {
            int choice = number % CHOICES - 1;
            number /= CHOICES;
            f.steps[i] *= pow(GRID, choice);
            f.log_prior -= GRID_PRIOR * choice * choice;
        }
        f.covariance[i][i] = i ? f.steps[i] / (1 - bc_square(memories[i])) : 1e4;
    }
    double sum = f.steps[0] + f.steps[1] + f.steps[2] + f.steps[3];
    f.scale /= sum;
    return f;
}

static void advance(filter *f)
{
    const double memories[] = MEMORIES;
    for (int i = 0; i < PARTS; i++) {
        f->mean[i] *= memories[i];
        for (int j = 0; j < PARTS; j++)
            f->covariance[i][j] *= memories[i] * memories[j];
        f->covariance[i][i] += f->steps[i];
    }
}

static void observe(filter *f, double value, double learning, double fade, bool scored)
{
    double ratio[PARTS] = {0}, variance = 0, error = value;
    for (int i = 0; i < PARTS; i++) {
        for (int j = 0; j < PARTS; j++)
            ratio[i] += f->covariance[i][j];
        variance += ratio[i];
        error -= f->mean[i];
    }
    double surprise = error * error / (variance * f->scale);
    if (scored) {
        f->lean += LEAN_RATE * (copysign(sqrt(fmin(surprise, 9)), error) - f->lean);
        f->evidence =
            f->evidence * fade - 0.5 * log(variance * f->scale) - 4.5 * log1p(surprise / 8);
        f->scale = fmax(f->scale * (1 + learning * (fmin(surprise, 9) - 1)), 1e-8);
    }
    for (int i = 0; i < PARTS; i++) {
        f->mean[i] += ratio[i] * error / variance;
        for (int j = 0; j < PARTS; j++)
            f->covariance[i][j] -= ratio[i] * ratio[j] / variance;
    }
}

/* The filters' average, each weighted by how well it has predicted. */
static bc_level combine(const filter *filters)
{
    double weights[FILTERS], best = -INFINITY, sum = 0;
    for (int i = 0; i < FILTERS; i++)
        best = fmax(best, weights[i] = filters[i].log_prior + EVIDENCE_WORTH * filters[i].evidence);
    for (int i = 0; i < FILTERS; i++)
        sum += weights[i] = exp(weights[i] - best);
    bc_level level = {0};
    double lean = 0;
    for (int i = 0; i < FILTERS; i++)
        lean += weights[i] / sum * filters[i].lean;
    level.credit = 1 / (1 + pow(lean * sqrt(2 / LEAN_RATE - 1) / LEAN_Z, 4));
    for (int i = 0; i < FILTERS; i++)
        for (int part = 0; part < PARTS; part++) {
            level.parts[part] += weights[i] / sum * filters[i].mean[part];
        }
    return level;
}

bc_level *bc_level_follow(const double *census, int days, bc_day first_day,
                          const bc_calendar_model *calendar)
{
    bc_level *levels = bc_alloc((size_t)days, sizeof *levels);
    filter filters[FILTERS];
    double fade = bc_fade(1, LEVEL_HALF_LIFE);
    for (int t = 0, seen = 0; t < days; t++) {

        double value = log(census[t] + CENSUS_OFFSET) -
                       bc_calendar_effect(calendar, first_day + t, first_day + t);
        for (int i = 0; i < FILTERS && seen == 0 && !isnan(value); i++)
            filters[i] = start_filter(i, value);
        seen += !isnan(value);
        for (int i = 0; i < FILTERS && seen > 0; i++) {
            advance(&filters[i]);
            if (!isnan(value))
                observe(&filters[i], value, fmax(DISPERSION_LEARNING, 1.0 / (seen + 3)), fade,
                        seen > 1);
        }
        levels[t] = seen ? combine(filters) : (bc_level){.parts = {NAN}};
    }
    return levels;
}

void bc_level_project(const bc_level *level, int days, double *logs)
{
    const double memories[] = MEMORIES;
    bc_level state = *level;
    for (int h = 0; h < days; h++) {
        logs[h] = 0;
        for (int part = 0; part < PARTS; part++)
            logs[h] += state.parts[part] *= memories[part];
    }
}
