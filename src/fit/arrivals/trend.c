#include "fit/arrivals/trend.h"

#include "base/date.h"
#include "base/memory.h"
#include "fit/count_update.h"
#include "fit/tuning.h"
#include "stats/scalar.h"

static const double LEAST_RATE = 0.005;

enum { PARTS = BC_RATE_PARTS, REGIMES = 7, GAP_DAYS = 28 };

/* Here a level is the log of the rate itself, and nothing burns out. */
typedef struct {
    bc_dynamics dynamics;
    double prior;
    bc_rate mean;
    bc_rate covariance[PARTS]; /* of the level with each part, then of the slope, and the excess */
    bc_dispersion dispersion;
    double evidence; /* the faded log likelihood of its predictions */
} filter;

static bool is_steady(const filter *f)
{
    return f->dynamics.step_sd.slope == 0;
}

static void start_filters(filter *filters, double count)
{
    const struct {
        bc_rate step_sd;
        double prior, damping;
    } regimes[REGIMES] = {
        {{STEADY_LEVEL_STEP / 10, 0, 0}, STEADY_PRIOR, DAMPING},
        {{STEADY_LEVEL_STEP, 0, EXCESS_STEP}, STEADY_PRIOR, DAMPING},
        {{STEADY_LEVEL_STEP, 0, EXCESS_STEP * EXCESS_GRID}, STEADY_PRIOR, DAMPING},
        {{STEADY_LEVEL_STEP, 0, EXCESS_STEP * EXCESS_GRID * EXCESS_GRID},
         STEADY_PRIOR * ROUGH_PRIOR,
         DAMPING},
        {{SLOW * LEVEL_STEP_SD, SLOW * SLOPE_STEP_SD, SLOW_EXCESS}, SLOW_PRIOR, SLOW_DAMPING},
        {{LEVEL_STEP_SD, SLOPE_STEP_SD, WAVE_EXCESS}, 0.8, DAMPING},
        {{WILD * LEVEL_STEP_SD, WILD * SLOPE_STEP_SD, WAVE_EXCESS}, WILD_PRIOR, DAMPING},
    };
    for (int i = 0; i < REGIMES; i++) {
        bc_rate step_sd = regimes[i].step_sd;
        filters[i] = (filter){
            .dynamics = {.damping = regimes[i].damping,
                         .memory = EXCESS_MEMORY,
                         .step_sd = step_sd},
            .prior = regimes[i].prior,
            .mean.level = log(count),
            .covariance = {{.level = 1},
                           {.slope =
                                bc_square(FIRST_SLOPE_SD * fmin(step_sd.slope / SLOPE_STEP_SD, 1))},
                           {.excess = bc_square(step_sd.excess) / (1 - bc_square(EXCESS_MEMORY))}},
            .dispersion.factor = 1.5,
        };
    }
}

static void transpose(bc_rate *rows)
{
    bc_rate a = rows[0], b = rows[1], c = rows[2];
    rows[0] = (bc_rate){a.level, b.level, c.level};
    rows[1] = (bc_rate){a.slope, b.slope, c.slope};
    rows[2] = (bc_rate){a.excess, b.excess, c.excess};
}

static void advance(filter *f)
{
    bc_rate *p = f->covariance;
    bc_rate_advance(&f->mean, &f->dynamics);
    for (int side = 0; side < 2; side++) {
        for (int i = 0; i < PARTS; i++)
            bc_rate_advance(&p[i], &f->dynamics);
        transpose(p);
    }
    p[0].level += bc_square(f->dynamics.step_sd.level);
    p[1].slope += bc_square(f->dynamics.step_sd.slope);
    p[2].excess += bc_square(f->dynamics.step_sd.excess);

    /* A long run of zeros would otherwise sink the level, and widen it, without end. */
    if (f->mean.level < log(LEAST_RATE))
        f->mean = (bc_rate){.level = log(LEAST_RATE)};
    if (p[0].level > 1) {
        double shrink = 1 / sqrt(p[0].level);
        p[0] = (bc_rate){1, p[1].level *= shrink, p[2].level *= shrink};
    }
}

static double observe(filter *f, double count, double factor)
{
    bc_rate *p = f->covariance;
    bc_rate gain = {bc_rate_log(&p[0]), bc_rate_log(&p[1]), bc_rate_log(&p[2])};
    bc_count_update update = bc_count_observe(
        &f->dispersion, count, factor * exp(bc_rate_log(&f->mean)), bc_rate_log(&gain), 1);
    bc_rate_add(&f->mean, update.shift, &gain);
    bc_rate_add(&p[0], -update.precision * gain.level, &gain);
    bc_rate_add(&p[1], -update.precision * gain.slope, &gain);
    bc_rate_add(&p[2], -update.precision * gain.excess, &gain);
    return update.log_likelihood;
}

/* However long the calm, a filter that sees a rise is never so far behind that a wave goes unseen.
 */
static void keep_alert(filter *filters)
{
    const filter *best = filters;
    for (const filter *f = filters; f < filters + REGIMES; f++)
        best = f->evidence > best->evidence ? f : best;
    for (filter *f = filters; f < filters + REGIMES; f++) {
        bool sees_dip = is_steady(best) && !is_steady(f) && f->mean.level < best->mean.level;
        double lead = sees_dip ? DIP_LEAD : MOST_LEAD;
        if (f->evidence >= best->evidence - lead)
            continue;
        f->evidence = best->evidence - lead;
        if (is_steady(f) && !is_steady(best)) {
            f->mean = (bc_rate){.level = bc_rate_log(&best->mean)};
            f->covariance[0] = (bc_rate){.level = best->covariance[0].level};
            f->covariance[2].level = 0;
            f->dispersion = best->dispersion;
        }
    }
}

/* Cholesky's factor, by columns. */
static void factorise(const bc_rate *p, bc_rate *columns)
{
    double level = sqrt(fmax(p[0].level, 1e-12));
    bc_rate first = {level, p[0].slope / level, p[0].excess / level};
    double slope = sqrt(fmax(p[1].slope - bc_square(first.slope), 1e-12));
    bc_rate second = {0, slope, (p[1].excess - first.slope * first.excess) / slope};
    double left = p[2].excess - bc_square(first.excess) - bc_square(second.excess);
    columns[0] = first;
    columns[1] = second;
    columns[2] = (bc_rate){.excess = sqrt(fmax(left, 0))};
}

/* The filters' average, each weighted by how well it has predicted. */
static bc_trend combine(const filter *filters)
{
    double weights[REGIMES], best = -INFINITY, sum = 0, dispersion = 0;
    for (int i = 0; i < REGIMES; i++)
        best = fmax(best, filters[i].evidence);
    for (int i = 0; i < REGIMES; i++)
        sum += weights[i] = filters[i].prior * exp(filters[i].evidence - best);

    bc_trend trend = {.drift.dynamics = {.memory = EXCESS_MEMORY}};
    bc_drift *drift = &trend.drift;
    bc_rate covariance[PARTS] = {0};
    for (int i = 0; i < REGIMES; i++) {
        const filter *f = &filters[i];
        double weight = weights[i] / sum;
        bc_rate_add(&drift->today, weight, &f->mean);
        bc_rate_add(&drift->dynamics.step_sd, weight, &f->dynamics.step_sd);
        drift->dynamics.damping += weight * f->dynamics.damping;
        for (int part = 0; part < PARTS; part++)
            bc_rate_add(&covariance[part], weight, &f->covariance[part]);
        trend.steadiness += weight * is_steady(f);
        dispersion += weight * f->dispersion.factor;
    }
    factorise(covariance, drift->errors);
    drift->dynamics.damping = drift->today.slope < 0 ? FALL_DAMPING : RISE_DAMPING;
    trend.slope_variance = covariance[1].slope;
    trend.rate = exp(bc_rate_log(&drift->today));
    trend.volatility = drift->dynamics.step_sd.slope / SLOPE_STEP_SD;
    drift->dynamics.burn_out =
        BURN_OUT * pow(fmin(trend.volatility, 1), BURN_POWER) * (1 - trend.steadiness);
    double beyond_chance =
        bc_count_log_variance(&(bc_dispersion){.factor = dispersion}, trend.rate) - 1 / trend.rate;
    drift->day_sd = sqrt(bc_clamp(beyond_chance, 0, 0.25));
    return trend;
}

bc_trend *bc_trend_follow(const double *counts, const double *factors, int days)
{
    bc_trend *trends = bc_alloc((size_t)days, sizeof *trends);
    int first = 0, known = 0;
    for (; first < days && !(counts[first] > 0); first++)
        known += !isnan(counts[first]);
    if (first == days)
        return trends;

    filter filters[REGIMES];
    double fade = bc_fade(1, EVIDENCE_HALF_LIFE), usual_fade = bc_fade(1, USUAL_HALF_LIFE),
           usual = 0, memory = 0;
    /* The first count was picked for being above zero, and zeros before it make it an accident. */
    double first_count = fmax(counts[first] - 0.5, counts[first] / 2);
    start_filters(filters, first_count / (1 + BC_MIN(known, 3)));
    for (int t = first, last_known = first; t < days; t++) {
        for (filter *f = filters; f < filters + REGIMES; f++) {
            advance(f);
            f->covariance[0].level += t - last_known == GAP_DAYS ? 0.1 : 0;
            if (!isnan(counts[t]))
                f->evidence = f->evidence * fade +
                              observe(f, t > first ? counts[t] : first_count, factors[t]);
        }
        last_known = isnan(counts[t]) ? last_known : t;
        keep_alert(filters);
        trends[t] = combine(filters);
        double *level = &trends[t].drift.today.level;
        memory = memory * usual_fade + 1;
        usual += (exp(USUAL_POWER * *level) - usual) / memory;
        *level = fmin(*level - log(usual) / USUAL_POWER + USUAL_SHIFT, MOST_HEIGHT);
    }
    return trends;
}

void bc_trend_project(const bc_trend *trend, int days, double *rates)
{
    bc_rate rate = trend->drift.today;
    for (int h = 0; h < days; h++) {
        bc_rate_advance(&rate, &trend->drift.dynamics);
        rates[h] = trend->rate * exp(bc_rate_log(&rate) - bc_rate_log(&trend->drift.today));
    }
}

double bc_flow_volatility(const bc_trend *trend)
{
    return bc_clamp(trend->volatility, LEAST_VOLATILITY_SHARE, 1);
}
