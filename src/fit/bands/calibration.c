#include "fit/bands/calibration.h"

#include "fit/tuning.h"
#include "stats/scalar.h"

#include <stdlib.h>

static const double WIDEST = 4; /* no width is above this, or below its inverse */

enum { EVERY_DAYS = 3, SETTLING_DAYS = 5, FORTNIGHT_LEAD = 3 };

/* A hindcast's cell whose outcome is known. */
typedef struct {
    bc_hindcast_cell *cell;
    int ahead;
    double worth; /* against a prior */
    double sd;    /* of its error, at the usual widths */
} outcome;

/* The outcomes of one class, and the widths that are being tried on them. */
typedef struct {
    outcome *items;
    int count;
    bc_widths *widths;
    const double *rate_width;
    int furthest; /* outcomes further ahead are passed over */
} trial;

static void gather(trial *t, bc_hindcast *hindcasts, int count, bc_class unit, int today,
                   double steadiness)
{
    t->count = 0;
    for (bc_hindcast *hindcast = hindcasts; hindcast < hindcasts + count; hindcast++)
        for (int lead = 0; lead < BC_LEADS; lead++) {
            bc_hindcast_cell *cell = &hindcast->cells[unit][lead];
            int ahead = bc_lead_days[lead], age = today - hindcast->day - ahead;
            if (age < 0 || isnan(cell->truth))
                continue;
            /* Longer ones overlap more, and a calm says little of a wave. */
            double worth = WIDTH_WORTH / BC_MAX(ahead, EVERY_DAYS) * bc_fade(age, LONG_HALF_LIFE) *
                           (1 - fabs(steadiness - hindcast->steadiness));
            bc_reach usual = bc_hindcast_reach(cell, t->widths, *t->rate_width);
            t->items[t->count++] =
                (outcome){cell, ahead, worth, (usual.below + usual.above) / (2 * BC_Z_95)};
        }
}

/* By least squares, from the weight that the hindcasts were made with. They are moved to match. */
static void learn_level_weight(const trial *t, double *weight)
{
    double score = 0, information = 1 / bc_square(LEVEL_WEIGHT_SD);
    for (const outcome *o = t->items; o < t->items + t->count; o++) {
        double error = bc_clamp((o->cell->truth - o->cell->mean) / o->sd, -OUTLIER_Z, OUTLIER_Z);
        double slope = o->cell->by_weight / o->sd;
        score += o->worth * slope * error;
        information += o->worth * slope * slope;
    }
    double change = bc_clamp(*weight + score / information, 0, 1) - *weight;
    *weight += change;
    for (const outcome *o = t->items; o < t->items + t->count; o++)
        o->cell->mean = fmax(o->cell->mean + change * o->cell->by_weight, 0);
}

/* The interval score of the 90% bands, which is least where they hold 90% of outcomes. */
static double interval_score(const trial *t)
{
    double score = 0;
    for (const outcome *o = t->items; o < t->items + t->count; o++) {
        if (o->ahead > t->furthest)
            continue;
        bc_reach reach = bc_hindcast_reach(o->cell, t->widths, *t->rate_width);
        double error = o->cell->truth - o->cell->mean;
        double outside = error > 0 ? error - reach.above : -error - reach.below;
        score +=
            o->worth / o->sd * ((reach.below + reach.above) / 2 + (outside > 0 ? 10 * outside : 0));
    }
    return score;
}

/* Moves one width to what scores best under a lognormal prior, by golden section search. */
static void learn_width(const trial *t, double *width, double most, double prior_sd)
{
    const double golden = 0.3819660112501051;
    double low = -log(WIDEST), high = log(most), best = INFINITY, chosen = log(*width);
    for (int i = 0; i < 8; i++) {
        double far = high - chosen > chosen - low ? high : low;
        double tried = i ? chosen + golden * (far - chosen) : chosen;
        *width = exp(tried);
        double score = interval_score(t) + bc_square(tried / prior_sd) / 2;
        if (i > 0 && score < best)
            *(tried > chosen ? &low : &high) = chosen;
        else if (i > 0)
            *(tried > chosen ? &high : &low) = tried;
        if (score < best) {
            best = score;
            chosen = tried;
        }
    }
    *width = exp(chosen);
}

static bc_calibration learn(const bc_census_model *model, bc_hindcast *hindcasts, int count)
{
    const bc_inflow *inflow = model->ensemble->inflow;
    int today = inflow->history->days - 1;
    bc_calibration calibration = {.widths = {{1, 1, 1}, {1, 1, 1}}};
    bc_class lead = inflow->history->lead;
    double steadiness = inflow->own.trends[today].steadiness;
    trial t = {bc_alloc((size_t)count * BC_LEADS, sizeof(outcome)),
               .rate_width = &calibration.widths[lead].drift};
    for (int unit = lead; unit < BC_CLASSES; unit++) {
        t.widths = &calibration.widths[unit];
        gather(&t, hindcasts, count, (bc_class)unit, today, steadiness);
        calibration.level_weights[unit] = model->level_weights[unit];
        learn_level_weight(&t, &calibration.level_weights[unit]);
        for (int round = 0; round < 2 && t.count > 0; round++) {
            t.furthest = BC_LAST_LEAD;
            learn_width(&t, &t.widths->drift, WIDEST, WIDTH_LOG_SD);
            if (steadiness > 0.01)
                learn_width(&t, &t.widths->whole, 1, 2 * WIDTH_LOG_SD);
            t.furthest = 1;
            learn_width(&t, &t.widths->scatter, WIDEST, WIDTH_LOG_SD);
        }
        calibration.outcomes += unit == (int)lead ? t.count : 0;
    }
    free(t.items);
    return calibration;
}

static bc_miss miss_of(const bc_hindcast *hindcast, const bc_widths *widths, bc_class unit)
{
    const bc_hindcast_cell *cell = &hindcast->cells[unit][FORTNIGHT_LEAD];
    if (isnan(cell->truth))
        return (bc_miss){0};
    bc_reach all = bc_hindcast_reach(cell, widths, widths->drift);
    bc_reach own = bc_hindcast_reach(cell, &(bc_widths){0, widths->scatter, widths->whole}, 0);
    double error = cell->truth - cell->mean;
    return (bc_miss){BC_Z_95 * error / (error >= 0 ? all.above : all.below),
                     sqrt(1 - bc_square((own.below + own.above) / (all.below + all.above)))};
}

bc_calibration bc_calibrate(const bc_census_model *model, bc_miss misses[BC_HINDCASTS])
{
    const bc_inflow *inflow = model->ensemble->inflow;
    int today = inflow->history->days - 1, count = 0;
    bc_hindcast *hindcasts = bc_alloc(BC_HINDCASTS, sizeof *hindcasts);
    for (int day = today - 1; count < BC_HINDCASTS; day -= EVERY_DAYS) {
        if (day < SETTLING_DAYS || inflow->own.trends[day - SETTLING_DAYS].rate == 0)
            break;
        hindcasts[count++] = bc_hindcast_make(model, day);
    }
    bc_calibration calibration = learn(model, hindcasts, count);
    bc_class lead = inflow->history->lead;
    for (int i = 0; i < count; i++)
        misses[i] = miss_of(&hindcasts[i], &calibration.widths[lead], lead);
    free(hindcasts);
    return calibration;
}
