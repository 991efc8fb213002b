#include "fit/bands/lessons.h"

#include "stats/scalar.h"

#include <stdlib.h>
#include <string.h>

enum { EVERY_DAYS = 3, MEMORY_DAYS = EVERY_DAYS * BC_HINDCASTS, SETTLING_DAYS = 5 };

static const double WEIGHT_HALF_LIFE = 90;
static const double WIDTH_HALF_LIFE = 180;
/* What one hindcast is worth against the prior. They overlap, so it is well below 1. */
static const double WEIGHT_WORTH = 0.25;
static const double WIDTH_WORTH = 0.05;
/* The lognormal prior of a width, and its limits. */
static const double WIDTH_LOG_SD = 0.5;
static const double NARROWEST = 0.1;
static const double WIDEST = 2.5;

/* A hindcast's cell whose outcome is known. */
typedef struct {
    const bc_hindcast_cell *cell;
    bc_class unit;
    int age_days;
    double usual_sd; /* with all widths at 1 */
    double worth, miss;
} outcome;

typedef struct {
    outcome *items;
    int count;
} outcomes;

static outcomes gather(const bc_hindcast *hindcasts, int count, int today, const bc_widths *usual)
{
    outcomes known = {bc_alloc((size_t)count * BC_CLASSES * BC_LEADS, sizeof(outcome)), 0};
    for (const bc_hindcast *hindcast = hindcasts; hindcast < hindcasts + count; hindcast++)
        for (int unit = 0; unit < BC_CLASSES; unit++)
            for (int lead = 0; lead < BC_LEADS; lead++) {
                const bc_hindcast_cell *cell = &hindcast->cells[unit][lead];
                int age = today - hindcast->day - bc_lead_days[lead];
                if (age >= 0 && age < MEMORY_DAYS && !isnan(cell->truth))
                    known.items[known.count++] = (outcome){
                        cell, (bc_class)unit, age,
                        .usual_sd = sqrt(bc_hindcast_variance(cell, (bc_class)unit, usual))};
            }
    return known;
}

/* Minimises the blend's squared error plus the weights' divergence from their priors. */
static void learn_weights(const outcomes *known, const double *priors, double *weights)
{
    double products[BC_MEMBERS][BC_MEMBERS] = {0}, steepest = 0;
    for (const outcome *o = known->items; o < known->items + known->count; o++) {
        double centre = bc_hindcast_centre(o->cell, priors), errors[BC_MEMBERS];
        double miss = (centre - o->cell->truth) / o->usual_sd;
        double worth =
            WEIGHT_WORTH * bc_fade(o->age_days, WEIGHT_HALF_LIFE) / (1 + miss * miss / 4);
        for (int i = 0; i < BC_MEMBERS; i++)
            errors[i] = (o->cell->members[i] - centre) / o->usual_sd;
        for (int i = 0; i < BC_MEMBERS; i++) {
            steepest += worth * errors[i] * errors[i];
            for (int j = 0; j < BC_MEMBERS; j++)
                products[i][j] += worth * (errors[i] + miss) * (errors[j] + miss);
        }
    }
    /* Mirror descent, with a step short enough to be sure of converging. */
    double step = 1 / (1 + steepest);
    for (int iteration = 0; iteration < 100; iteration++) {
        double slopes[BC_MEMBERS] = {0}, mean = 0, sum = 0;
        for (int i = 0; i < BC_MEMBERS; i++) {
            for (int j = 0; j < BC_MEMBERS; j++)
                slopes[i] += products[i][j] * weights[j];
            mean += weights[i] * slopes[i];
        }
        for (int i = 0; i < BC_MEMBERS; i++)
            if (priors[i] > 0)
                sum += weights[i] *= exp(-step * (slopes[i] - mean + log(weights[i] / priors[i])));
        for (int i = 0; i < BC_MEMBERS; i++)
            weights[i] /= sum;
    }
}

/* The interval score of the 90% bands, which is least where they hold 90% of outcomes. */
static double interval_score(const outcomes *known, bc_class unit, const bc_widths *widths)
{
    double score = 0;
    for (const outcome *o = known->items; o < known->items + known->count; o++)
        if (o->unit == unit) {
            double half = BC_Z_95 * sqrt(bc_hindcast_variance(o->cell, unit, widths));
            score += o->worth * (half + 10 * fmax(o->miss - half, 0)) / o->usual_sd;
        }
    return score;
}

/* Sets *width, and *twin with it, to what scores best under a lognormal prior. */
static void learn_width(const outcomes *known, bc_class unit, bc_widths *widths, double *width,
                        double *twin)
{
    const double golden = 0.3819660112501051;
    double low = log(NARROWEST), high = log(WIDEST), best = INFINITY, chosen = 0;
    for (int i = 0; i < 12; i++) { /* golden section search, from a width of 1 */
        double far = high - chosen > chosen - low ? high : low;
        double trial = i ? chosen + golden * (far - chosen) : 0;
        *width = *twin = exp(trial);
        double score = interval_score(known, unit, widths) + bc_square(trial / WIDTH_LOG_SD) / 2;
        if (i > 0 && score < best)
            *(trial > chosen ? &low : &high) = chosen;
        else if (i > 0)
            *(trial > chosen ? &high : &low) = trial;
        if (score < best) {
            best = score;
            chosen = trial;
        }
    }
    *width = *twin = exp(chosen);
}

static void learn_widths(outcomes *known, bc_class lead, bc_lessons *lessons)
{
    for (outcome *o = known->items; o < known->items + known->count; o++) {
        o->worth = WIDTH_WORTH * bc_fade(o->age_days, WIDTH_HALF_LIFE);
        o->miss = fabs(o->cell->truth - bc_hindcast_centre(o->cell, lessons->weights));
        lessons->hindcasts += o->unit == lead;
    }
    bc_widths *widths = &lessons->widths;
    learn_width(known, lead, widths, &widths->stays[lead], &widths->admissions);
    if (lead != BC_ICU)
        learn_width(known, BC_ICU, widths, &widths->stays[BC_ICU], &widths->stays[BC_ICU]);
}

bc_lessons bc_lessons_none(const bc_ensemble *ensemble)
{
    bc_lessons lessons = {.widths = {1, {1, 1}}};
    memcpy(lessons.weights, ensemble->priors, sizeof lessons.weights);
    return lessons;
}

bc_lessons bc_lessons_learn(const bc_ensemble *ensemble, const bc_hindcast *hindcasts, int count,
                            int today)
{
    bc_lessons lessons = bc_lessons_none(ensemble);
    outcomes known = gather(hindcasts, count, today, &lessons.widths);
    learn_weights(&known, ensemble->priors, lessons.weights);
    learn_widths(&known, ensemble->course->history->lead, &lessons);
    free(known.items);
    return lessons;
}

static bc_miss miss_of(const bc_hindcast *hindcast, bc_class unit, const bc_lessons *lessons)
{
    const bc_hindcast_cell *cell = &hindcast->cells[unit][BC_LEADS - 1];
    if (isnan(cell->truth))
        return (bc_miss){0};
    double variance = bc_hindcast_variance(cell, unit, &lessons->widths);
    return (bc_miss){(cell->truth - bc_hindcast_centre(cell, lessons->weights)) / sqrt(variance),
                     sqrt(1 - cell->fixed / variance)};
}

bc_lessons bc_lessons_for_today(const bc_ensemble *ensemble, bc_miss misses[BC_HINDCASTS])
{
    const bc_course *course = ensemble->course;
    int today = course->history->days - 1, count = 0;
    bc_hindcast *hindcasts = bc_alloc(BC_HINDCASTS, sizeof *hindcasts);
    for (int day = today - 1; count < BC_HINDCASTS; day -= EVERY_DAYS) {
        if (day < SETTLING_DAYS || course->own.trends[day - SETTLING_DAYS].rate == 0)
            break;
        hindcasts[count++] = bc_hindcast_make(ensemble, day);
    }
    bc_lessons lessons = bc_lessons_learn(ensemble, hindcasts, count, today);
    for (int i = 0; i < count; i++)
        misses[i] = miss_of(&hindcasts[i], course->history->lead, &lessons);
    free(hindcasts);
    return lessons;
}

/* Until the sites' past errors say otherwise, they are taken to stray largely together. */
static const double USUAL_CORRELATION = 0.7;
static const double USUAL_CORRELATION_WORTH = 10;

double bc_fit_correlation(const bc_fit *fits, int count)
{
    double together = USUAL_CORRELATION_WORTH * USUAL_CORRELATION,
           possible = USUAL_CORRELATION_WORTH;
    for (int i = 0; count > 1 && i < BC_HINDCASTS; i++) {
        double z = 0, z_squares = 0, systematic = 0, systematic_squares = 0, sites = 0;
        for (int site = 0; site < count; site++) {
            const bc_miss *miss = &fits[site].misses[i];
            double tamed = bc_clamp(miss->z, -3, 3);
            z += tamed;
            z_squares += tamed * tamed;
            systematic += miss->systematic;
            systematic_squares += bc_square(miss->systematic);
            sites += miss->systematic > 0;
        }
        if (sites < 2)
            continue;
        /* Means over pairs of sites: of their errors' product, and of that if they moved as one. */
        double pairs = sites * (sites - 1);
        together += (z * z - z_squares) / pairs;
        possible += (systematic * systematic - systematic_squares) / pairs * z_squares / sites;
    }
    return bc_clamp(together / possible, 0, 1);
}
