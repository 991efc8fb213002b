#include "fit/arrivals/trend.h"

#include "stats/scalar.h"

#include <stdlib.h>

/* How an epidemic's log rate moves in a day. */
static const double DAMPING = 0.95;
static const double LEVEL_STEP_SD = 0.015;
static const double SLOPE_STEP_SD = 0.021;
static const double WEEKDAY_STEP_SD = 0.01;
/* What is believed before the first count. */
static const double FIRST_SLOPE_SD = 0.15;
static const double FIRST_WEEKDAY_SD = 0.15;
/* A count's variance is dispersion * (mean + (COUNT_CV * mean)^2). */
static const double COUNT_CV = 0.03;
static const double DISPERSION_LEARNING = 0.03;
/* A count further out than this many standard deviations is given less weight, unless the last
 * was too, on the same side. */
static const double OUTLIER_Z = 1.7;
/* How past counts decide between the filters below. */
static const double EVIDENCE_HALF_LIFE = 180;
/* However long the calm, the epidemic's filter is never so far behind that a wave goes unseen. */
static const double MOST_LEAD = 10;

/* Waves burn out: each day, growth falls by this much times the log of the rate over its usual. */
static const double BURN_OUT = 0.0045;
static const double USUAL_HALF_LIFE = 90;
/* The most of that log that counts: a rise from almost nothing is no nearer its end. */
static const double MOST_HEIGHT = 3;
/* A rate that has kept within this factor for so many weeks is a new level, and stays. */
static const double LEVEL_FACTOR = 1.4;
enum { LEVEL_WEEKS = 5 };
/* A young rise goes on: damping and burning out take hold over its first so many days. */
static const double MATURE_DAYS = 28;

static const double LEAST_RATE = 0.005;

/* How much a filter lets the level and the slope move, as factors on an epidemic's steps. */
typedef struct {
    double level, slope, prior;
} temperament;

/* The filters that run side by side. */
static const temperament temperaments[] = {
    {0.01, 0.01, 0.01}, /* a steady flow */
    {0.8, 0.02, 0.02},  /* one that wanders, with no momentum, as a general hospital's does */
    {0.2, 0.2, 0.02},   /* slow waves */
    {1, 1, 0.8},        /* an epidemic */
    {1.7, 1.7, 0.17},   /* a wild one */
};

enum { EPIDEMIC = 3 };

enum { LEVEL, SLOPE, WEEKDAY, STATES = WEEKDAY + BC_WEEK, FILTERS = BC_COUNT(temperaments) };

typedef struct {
    double mean[STATES], covariance[STATES][STATES];
    const temperament *temper;
    double dispersion;
    int seen;
    int last_side;   /* of the last count: 1 or -1 if it was far above or below the rate, else 0 */
    double evidence; /* the faded log likelihood of its predictions */
} filter;

/* Adds variance to the weekday factors in a way that keeps their sum at zero. */
static void loosen_weekdays(filter *f, double sd)
{
    for (int i = 0; i < BC_WEEK; i++)
        for (int j = 0; j < BC_WEEK; j++)
            f->covariance[WEEKDAY + i][WEEKDAY + j] += sd * sd * ((i == j) - 1.0 / BC_WEEK);
}

static filter start_filter(double count, const temperament *temper, bool with_weekdays)
{
    filter f = {.mean[LEVEL] = log(count), .temper = temper, .dispersion = 1.5};
    f.covariance[LEVEL][LEVEL] = 1;
    f.covariance[SLOPE][SLOPE] = bc_square(FIRST_SLOPE_SD * fmin(temper->slope, 1));
    loosen_weekdays(&f, with_weekdays ? FIRST_WEEKDAY_SD : 0);
    return f;
}

static void advance(filter *f, bool with_weekdays)
{
    double(*p)[STATES] = f->covariance;
    f->mean[SLOPE] *= DAMPING;
    f->mean[LEVEL] += f->mean[SLOPE];
    for (int i = 0; i < STATES; i++) {
        p[SLOPE][i] *= DAMPING;
        p[LEVEL][i] += p[SLOPE][i];
    }
    for (int i = 0; i < STATES; i++) {
        p[i][SLOPE] *= DAMPING;
        p[i][LEVEL] += p[i][SLOPE];
    }
    p[LEVEL][LEVEL] += bc_square(f->temper->level * LEVEL_STEP_SD);
    p[SLOPE][SLOPE] += bc_square(f->temper->slope * SLOPE_STEP_SD);
    loosen_weekdays(f, with_weekdays ? WEEKDAY_STEP_SD : 0);

    /* A long run of zeros would otherwise sink the level, and widen it, without end. */
    if (f->mean[LEVEL] < log(LEAST_RATE)) {
        f->mean[LEVEL] = log(LEAST_RATE);
        f->mean[SLOPE] = 0;
    }
    if (p[LEVEL][LEVEL] > 1) {
        double shrink = 1 / sqrt(p[LEVEL][LEVEL]);
        for (int i = 0; i < STATES; i++) {
            p[LEVEL][i] *= shrink;
            p[i][LEVEL] *= shrink;
        }
    }
}

/* The most likely error in the log rate, given its prior variance and a quasi-Poisson count. */
static double likeliest_error(double count, double rate, double variance, double scatter)
{
    double error = 0;
    for (int i = 0; i < 20; i++) {
        double mean = rate * exp(error);
        double step =
            ((count - mean) / scatter - error / variance) / (mean / scatter + 1 / variance);
        error += bc_clamp(step, -1, 1);
        if (fabs(step) < 1e-3)
            break;
    }
    return error;
}

static void observe(filter *f, double count, int weekday)
{
    int w = WEEKDAY + weekday;
    double gain[STATES];
    for (int i = 0; i < STATES; i++)
        gain[i] = f->covariance[i][LEVEL] + f->covariance[i][w];
    double variance = gain[LEVEL] + gain[w], rate = exp(f->mean[LEVEL] + f->mean[w]);

    double scatter = f->dispersion * (1 + bc_square(COUNT_CV) * rate); /* variance over mean */
    double spread = scatter * rate + variance * rate * rate;
    double surprise = bc_square(count - rate) / spread, cap = bc_square(OUTLIER_Z);
    /* Student's t with 8 degrees of freedom, so that one odd day does not decide. */
    f->evidence -= 0.5 * log(spread) + 4.5 * log1p(surprise / 8);
    double learning = fmax(DISPERSION_LEARNING, 1.0 / (++f->seen + 6));
    double poisson = f->dispersion / scatter; /* the dispersion that pure chance would have */
    f->dispersion = fmax(f->dispersion * (1 + learning * (fmin(surprise, 2 * cap) - 1)), poisson);
    int side = surprise <= cap ? 0 : count > rate ? 1 : -1;
    if (side && side != f->last_side)
        scatter *= sqrt(surprise / cap);
    f->last_side = side;

    double error = likeliest_error(count, rate, variance, scatter);
    double total = variance + scatter / (rate * exp(error));
    for (int i = 0; i < STATES; i++) {
        f->mean[i] += gain[i] * error / variance;
        for (int j = 0; j < STATES; j++)
            f->covariance[i][j] -= gain[i] * gain[j] / total;
    }
}

static void keep_alert(filter *filters)
{
    double *evidence = &filters[EPIDEMIC].evidence;
    for (int i = 0; i < FILTERS; i++)
        *evidence = fmax(*evidence, filters[i].evidence - MOST_LEAD);
}

/* The filters' average, each weighted by how well it has predicted. */
static bc_trend combine(const filter *filters)
{
    double weights[FILTERS], best = -INFINITY, sum = 0, dispersion = 0;
    for (int i = 0; i < FILTERS; i++)
        best = fmax(best, filters[i].evidence);
    for (int i = 0; i < FILTERS; i++)
        sum += weights[i] = temperaments[i].prior * exp(filters[i].evidence - best);

    bc_trend trend = {.drift = {.damping = DAMPING, .burn_out = BURN_OUT}};
    double level = 0;
    for (int i = 0; i < FILTERS; i++) {
        const filter *f = &filters[i];
        double weight = weights[i] / sum;
        level += weight * f->mean[LEVEL];
        trend.slope += weight * f->mean[SLOPE];
        for (int day = 0; day < BC_WEEK; day++)
            trend.weekday[day] += weight * f->mean[WEEKDAY + day];
        trend.drift.level_variance += weight * f->covariance[LEVEL][LEVEL];
        trend.drift.slope_variance += weight * f->covariance[SLOPE][SLOPE];
        trend.drift.covariance += weight * f->covariance[LEVEL][SLOPE];
        trend.drift.level_step_sd += weight * f->temper->level * LEVEL_STEP_SD;
        trend.volatility += weight * f->temper->slope;
        dispersion += weight * f->dispersion;
    }
    double week = 0;
    for (int day = 0; day < BC_WEEK; day++)
        week += trend.weekday[day] = exp(trend.weekday[day]);
    for (int day = 0; day < BC_WEEK; day++)
        trend.weekday[day] *= BC_WEEK / week;
    trend.rate = exp(level) * week / BC_WEEK;

    trend.drift.slope_step_sd = trend.volatility * SLOPE_STEP_SD;
    /* What the count's variance holds beyond Poisson's, as a share of its squared mean. */
    double excess = dispersion * bc_square(COUNT_CV) + (dispersion - 1) / trend.rate;
    trend.drift.day_sd = sqrt(bc_clamp(excess, 0, 0.25));
    return trend;
}

static bool is_level(const bc_trend *trends, int today)
{
    double least = INFINITY, most = 0;
    for (int week = 0; week < LEVEL_WEEKS; week++) {
        double sum = 0;
        for (int t = today - week * BC_WEEK; t >= 0 && t > today - (week + 1) * BC_WEEK; t--)
            sum += trends[t].rate;
        least = fmin(least, sum);
        most = fmax(most, sum);
    }
    return most < LEVEL_FACTOR * least;
}

bc_trend *bc_trend_follow(const double *counts, int days, bool with_weekdays)
{
    bc_trend *trends = bc_alloc((size_t)days, sizeof *trends);
    int first = 0, known = 0;
    for (; first < days && !(counts[first] > 0); first++)
        known += !isnan(counts[first]);
    for (int t = 0; t < first; t++)
        for (int day = 0; day < BC_WEEK; day++)
            trends[t].weekday[day] = 1;
    if (first == days)
        return trends;

    filter filters[FILTERS];
    double fade = bc_fade(1, EVIDENCE_HALF_LIFE), usual = 0, memory = 0;
    /* The first count was picked for being above zero, and zeros before it make it an accident. */
    double first_count = fmax(counts[first] - 0.5, counts[first] / 2);
    for (int i = 0; i < FILTERS; i++)
        filters[i] =
            start_filter(first_count / (1 + BC_MIN(known, 3)), &temperaments[i], with_weekdays);
    for (int t = first; t < days; t++) {
        for (filter *f = filters; f < filters + FILTERS; f++) {
            advance(f, with_weekdays);
            f->evidence *= fade;
            if (!isnan(counts[t]))
                observe(f, t > first ? counts[t] : first_count, t % BC_WEEK);
        }
        keep_alert(filters);
        trends[t] = combine(filters);
        if (t - first >= BC_WEEK ? trends[t].rate > trends[t - BC_WEEK].rate : t > first)
            trends[t].rising_days = trends[t - 1].rising_days + 1;
        memory = memory * bc_fade(1, USUAL_HALF_LIFE) + 1;
        usual += (log(trends[t].rate) - usual) / memory;
        trends[t].is_level = is_level(trends, t);
        trends[t].drift.height =
            fmin(log(trends[t].rate) - usual, trends[t].is_level ? 0 : MOST_HEIGHT);
    }
    return trends;
}

void bc_trend_project(const bc_trend *trend, int days, double *rates)
{
    double level = 0, slope = trend->slope;
    for (int h = 0; h < days; h++) {
        bool rising = trend->rising_days && trend->slope > 0;
        double maturity = rising ? fmin((trend->rising_days + h) / MATURE_DAYS, 1) : 1;
        slope -=
            maturity * ((1 - DAMPING) * slope + BURN_OUT * fmax(trend->drift.height + level, 0));
        level += slope;
        rates[h] = trend->rate * exp(level);
    }
}
