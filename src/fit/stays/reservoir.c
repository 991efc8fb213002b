#include "fit/stays/reservoir.h"

#include "stats/scalar.h"

#include <stdlib.h>

/* The census is carried over this many days. A week cancels the weekday pattern. */
enum { SPAN_DAYS = 7 };
/* Its error beyond chance, as a share of the census. */
static const double CENSUS_CV = 0.02;
static const double STRETCH_HALF_LIFE = 45;
/* Spans overlap, so each is worth only this much of an observation. */
static const double SPAN_WORTH = 0.4;
/* An error's standard score times the recent ones' mean shows a run. Each unit of that beyond the
 * usual loosens the gain as much as so many days would. */
static const double LEAN_LEARNING = 0.3;
static const double USUAL_RUN = 0.5;
static const double RUN_DAYS = 10;

/* The stretches tried run from e^-2 to e^2. */
enum { STRETCHES = 17, MIDDLE = STRETCHES / 2 };
static const double LOG_STEP = 0.25;

struct bc_reservoir {
    bc_reservoir_input input;
    bc_kernel survival[STRETCHES];
    bc_reservoir_state *states;
};

/* A Kalman filter of the gain, for one stretch. */
typedef struct {
    double gain, variance, evidence;
    double lean; /* the mean standard score of the last few errors */
} candidate;

/* Where the flow explains nobody, those in the beds are taken to be of all ages, as in a steady
 * flow. */
static double share_remaining(const bc_kernel *survival, int ahead, double later, double now)
{
    if (now > 1e-3)
        return fmin(later / now, 1);
    double all = 0, kept = 0;
    for (int j = 0; j < survival->length; j++) {
        all += survival->at[j];
        kept += j >= ahead ? survival->at[j] : 0;
    }
    return kept / all;
}

double bc_reservoir_remaining(const bc_reservoir *reservoir, const bc_kernel *survival, int day,
                              int ahead)
{
    const bc_reservoir_input *input = &reservoir->input;
    return share_remaining(survival, ahead,
                           bc_kernel_left(survival, input->flow, day, ahead, input->flow_before),
                           bc_kernel_apply(survival, input->flow, day, input->flow_before));
}

/* The day with a census that is nearest to a span before `day`, or -1. */
static int span_start(const double *census, int day)
{
    for (int off = 0, aim = day - SPAN_DAYS; off <= 2 * SPAN_DAYS; off++) {
        if (off < SPAN_DAYS && aim + off >= 0 && !isnan(census[aim + off]))
            return aim + off;
        if (aim - off >= 0 && !isnan(census[aim - off]))
            return aim - off;
    }
    return -1;
}

static void follow_run(candidate *c, double score, double step_sd)
{
    double run = bc_clamp(score * c->lean - USUAL_RUN, 0, 4);
    c->variance += run * RUN_DAYS * bc_square(c->gain * step_sd);
    c->lean += LEAN_LEARNING * (bc_clamp(score, -3, 3) - c->lean);
}

/* `stock` is the census that the flow implies on each day, for a gain of 1. */
static void observe(candidate *c, const bc_reservoir_input *input, const bc_kernel *survival,
                    const double *stock, int from, int day)
{
    double before = input->census[from], after = input->census[day], entered = 0;
    for (int j = 0; j < day - from; j++)
        entered += survival->at[j] * input->flow[day - j];
    double kept = before * share_remaining(survival, day - from, stock[day] - entered, stock[from]);

    /* Chance alone gives a week's change a variance of about 0.6 times the census. */
    double size = (before + after) / 2;
    double noise = (0.5 + 0.6 * size + bc_square(CENSUS_CV * size)) / SPAN_WORTH;
    double error = after - kept - c->gain * entered;
    double spread = noise + c->variance * entered * entered;
    double surprise = error * error / spread;
    c->evidence -= 0.5 * log(spread) + 0.5 * log1p(surprise);

    if (input->follows_runs)
        follow_run(c, error / sqrt(spread), input->gain_step_sd);
    /* A wild day moves the gain less. */
    spread = noise * (1 + surprise) + c->variance * entered * entered;
    double pull = c->variance * entered / spread;
    c->gain = fmax(c->gain + pull * error, c->gain / 2);
    c->variance *= 1 - pull * entered;
}

/* The peak of the posterior, by a parabola through the best three candidates. */
static bc_reservoir_state conclude(const candidate *candidates, const bc_reservoir_input *input)
{
    double score[STRETCHES], stretch_sd = fmax(input->stretch_sd, 1e-6);
    int best = 1;
    for (int i = 0; i < STRETCHES; i++)
        score[i] = candidates[i].evidence - bc_square((i - MIDDLE) * LOG_STEP / stretch_sd) / 2;
    for (int i = 0; input->gain_anchor_sd > 0 && i < STRETCHES; i++)
        score[i] -= bc_square(log(candidates[i].gain / input->gain) / input->gain_anchor_sd) / 2;
    for (int i = 1; i < STRETCHES - 1; i++)
        best = score[i] > score[best] ? i : best;
    double bow =
        fmax(2 * score[best] - score[best - 1] - score[best + 1], bc_square(LOG_STEP / stretch_sd));
    double shift = bc_clamp((score[best + 1] - score[best - 1]) / (2 * bow), -1, 1);
    const candidate *near = &candidates[best], *next = shift < 0 ? near - 1 : near + 1;
    return (bc_reservoir_state){
        .log_stretch = (best + shift - MIDDLE) * LOG_STEP,
        .log_stretch_sd = LOG_STEP / sqrt(bow),
        .gain = near->gain + fabs(shift) * (next->gain - near->gain),
        .log_gain_sd = near->gain > 0 ? fmin(sqrt(near->variance) / near->gain, 1) : 0,
        .evidence = score[best],
    };
}

bc_reservoir *bc_reservoir_fit(const bc_reservoir_input *input)
{
    bc_reservoir *reservoir = bc_alloc(1, sizeof *reservoir);
    reservoir->input = *input;
    reservoir->states = bc_alloc((size_t)input->days, sizeof *reservoir->states);

    bool fixed = input->stretch_sd == 0;
    candidate candidates[STRETCHES];
    double *stock[STRETCHES] = {0}, fade = bc_fade(1, STRETCH_HALF_LIFE);
    for (int i = 0; i < STRETCHES; i++) {
        bc_law law = bc_law_scaled(&input->law, exp((i - MIDDLE) * LOG_STEP));
        reservoir->survival[i] = bc_kernel_survival(&law);
        candidates[i] =
            (candidate){input->gain, .variance = bc_square(input->gain * input->gain_sd)};
        if (!fixed || i == MIDDLE)
            stock[i] = bc_kernel_filter(&reservoir->survival[i], input->flow, input->days,
                                        input->flow_before);
    }
    for (int day = 0; day < input->days; day++) {
        int from = isnan(input->census[day]) ? -1 : span_start(input->census, day);
        for (int i = 0; i < STRETCHES; i++) {
            candidate *c = &candidates[i];
            c->evidence *= fade;
            c->variance += bc_square(c->gain * input->gain_step_sd * input->unrest[day]);
            if (from >= 0 && stock[i])
                observe(c, input, &reservoir->survival[i], stock[i], from, day);
        }
        for (int i = 0; fixed && i < STRETCHES; i++)
            candidates[i] = candidates[MIDDLE];
        reservoir->states[day] = conclude(candidates, input);
    }
    for (int i = 0; i < STRETCHES; i++)
        free(stock[i]);
    return reservoir;
}

bool bc_reservoir_is_shortest(const bc_reservoir *reservoir)
{
    return reservoir->states[reservoir->input.days - 1].log_stretch < (0.5 - MIDDLE) * LOG_STEP;
}

bc_law bc_reservoir_law(const bc_reservoir *reservoir)
{
    double log_stretch = reservoir->states[reservoir->input.days - 1].log_stretch;
    return bc_law_scaled(&reservoir->input.law, exp(log_stretch));
}

void bc_reservoir_free(bc_reservoir *reservoir)
{
    if (reservoir)
        free(reservoir->states);
    free(reservoir);
}

const bc_reservoir_state *bc_reservoir_on(const bc_reservoir *reservoir, int day)
{
    return &reservoir->states[day];
}

bc_kernel bc_reservoir_survival(const bc_reservoir *reservoir, double log_stretch)
{
    double place = bc_clamp(MIDDLE + log_stretch / LOG_STEP, 0, STRETCHES - 1.000001);
    const bc_kernel *below = &reservoir->survival[(int)place];
    bc_kernel between = below[1];
    for (int j = 0; j < between.length; j++)
        between.at[j] = below->at[j] + (place - (int)place) * (between.at[j] - below->at[j]);
    return between;
}
