#include "fit/stays/census_filter.h"

#include "fit/count_update.h"
#include "fit/tuning.h"
#include "stats/scalar.h"

#include <stdlib.h>

/* The census is carried over this many days. A week cancels the weekday pattern. */
enum { SPAN_DAYS = 7 };
/* The scales tried run from e^-5 to e^2. */
enum { SCALES = 29, MIDDLE = 20 };
static const double LOG_STEP = 0.25;

struct bc_census_filter {
    bc_census_filter_input input;
    bc_kernel survival[SCALES];
    bc_census_filter_state *states;
};

/* A Kalman filter of the ratio, for one scale. */
typedef struct {
    double ratio, variance; /* its estimate, and that one's variance */
    double evidence;        /* the faded log likelihood of its predictions */
    double lean;            /* the mean standard score of the last few errors */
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

double bc_census_filter_remaining(const bc_census_filter *filter, const bc_kernel *survival,
                                  int day, int ahead)
{
    const bc_census_filter_input *input = &filter->input;
    return share_remaining(survival, ahead,
                           bc_kernel_left(survival, input->flow, day, ahead, input->flow_before),
                           bc_kernel_apply(survival, input->flow, day, input->flow_before));
}

void bc_census_filter_remaining_by_day(const bc_census_filter *filter, const bc_kernel *survival,
                                       int day, int days, double *shares)
{
    const bc_census_filter_input *input = &filter->input;
    double now = bc_kernel_apply(survival, input->flow, day, input->flow_before);
    for (int ahead = 0; ahead <= days; ahead++)
        shares[ahead] = share_remaining(
            survival, ahead, bc_kernel_left(survival, input->flow, day, ahead, input->flow_before),
            now);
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

/* An error's standard score times the recent ones' mean shows a run, and the ratio has then moved.
 */
static void follow_run(candidate *c, double score, double step_sd)
{
    double run = bc_clamp(score * c->lean - 0.5, 0, 4);
    c->variance += run * RUN_DAYS * bc_square(c->ratio * step_sd);
    c->lean += LEAN_LEARNING * (bc_clamp(score, -3, 3) - c->lean);
}

/* `stock` is the census that the flow implies on each day, for a ratio of 1. */
static void observe(candidate *c, const bc_census_filter_input *input, const bc_kernel *survival,
                    const double *stock, int from, int day)
{
    double before = input->census[from], after = input->census[day], entered = 0;
    for (int j = 0; j < day - from; j++)
        entered += survival->at[j] * input->flow[day - j];
    double kept = before * share_remaining(survival, day - from, stock[day] - entered, stock[from]);

    /* Chance alone gives a week's change a variance of about 0.6 times the census. */
    double size = (before + after) / 2;
    double noise = (0.5 + 0.6 * size + bc_square(COUNT_CV * size)) / SPAN_WORTH;
    double error = after - kept - c->ratio * entered;
    double spread = noise + c->variance * entered * entered;
    double surprise = error * error / spread;
    /* In logs the misfit is nearly straight in the log scale, which the parabola below needs. */
    double misfit = (size + 2) * log((after + 2) / (after - error + 2));
    c->evidence += bc_error_log_likelihood(misfit * misfit / spread, spread);

    follow_run(c, error / sqrt(spread), input->ratio_step_sd);
    /* A wild day moves the ratio less. */
    spread = noise * (1 + surprise) + c->variance * entered * entered;
    double pull = c->variance * entered / spread;
    c->ratio = fmax(c->ratio + pull * error, c->ratio / 2);
    c->variance *= 1 - pull * entered;
}

/* The peak of the posterior, by a parabola through the best three candidates. */
static bc_census_filter_state conclude(const candidate *candidates,
                                       const bc_census_filter_input *input, double expected)
{
    double score[SCALES], scale_sd = fmax(input->scale_sd, 1e-6);
    int best = 1;
    for (int i = 0; i < SCALES; i++)
        score[i] =
            candidates[i].evidence - bc_square(((i - MIDDLE) * LOG_STEP - expected) / scale_sd) / 2;
    for (int i = 0; input->ratio_anchor_sd > 0 && input->ratio > 0 && i < SCALES; i++)
        score[i] -= bc_square(log(candidates[i].ratio / input->ratio) / input->ratio_anchor_sd) / 2;
    for (int i = 1; i < SCALES - 1; i++)
        best = score[i] > score[best] ? i : best;
    double bow =
        fmax(2 * score[best] - score[best - 1] - score[best + 1], bc_square(LOG_STEP / scale_sd));
    double shift = bc_clamp((score[best + 1] - score[best - 1]) / (2 * bow), -1, 1);
    const candidate *near = &candidates[best], *next = shift < 0 ? near - 1 : near + 1;
    return (bc_census_filter_state){
        .log_scale = (best + shift - MIDDLE) * LOG_STEP,
        .log_scale_sd = LOG_STEP / sqrt(bow),
        .ratio = near->ratio + fabs(shift) * (next->ratio - near->ratio),
        .log_ratio_sd = near->ratio > 0 ? fmin(sqrt(near->variance) / near->ratio, 1) : 0,
    };
}

bc_census_filter *bc_census_filter_fit(const bc_census_filter_input *input)
{
    bc_census_filter *filter = bc_alloc(1, sizeof *filter);
    filter->input = *input;
    filter->states = bc_alloc((size_t)input->days, sizeof *filter->states);

    bool fixed = input->scale_sd == 0;
    candidate candidates[SCALES];
    double *stock[SCALES] = {0};
    for (int i = 0; i < SCALES; i++) {
        bc_law law = bc_law_scaled(&input->law, exp((i - MIDDLE) * LOG_STEP));
        filter->survival[i] = bc_kernel_survival(&law);
        candidates[i] =
            (candidate){input->ratio, .variance = bc_square(input->ratio * input->ratio_sd)};
        if (!fixed || i == MIDDLE)
            stock[i] = bc_kernel_filter(&filter->survival[i], input->flow, input->days,
                                        input->flow_before);
    }
    for (int day = 0; day < input->days; day++) {
        double fade = bc_fade(1, SHORT_HALF_LIFE * (1 + input->trends[day].steadiness));
        int from = isnan(input->census[day]) ? -1 : span_start(input->census, day);
        for (int i = 0; i < SCALES; i++) {
            candidate *c = &candidates[i];
            c->evidence *= fade;
            c->variance += bc_square(c->ratio * input->ratio_step_sd *
                                     bc_flow_volatility(&input->trends[day]));
            if (from >= 0 && stock[i])
                observe(c, input, &filter->survival[i], stock[i], from, day);
        }

        for (int i = 0; fixed && i < SCALES; i++)
            candidates[i] = candidates[MIDDLE];
        filter->states[day] = conclude(
            candidates, input, fixed ? 0 : input->steady_log_scale * input->trends[day].steadiness);
    }
    for (int i = 0; i < SCALES; i++)
        free(stock[i]);
    return filter;
}

bc_law bc_census_filter_law(const bc_census_filter *filter)
{
    double log_scale = filter->states[filter->input.days - 1].log_scale;
    return bc_law_scaled(&filter->input.law, exp(log_scale));
}

void bc_census_filter_free(bc_census_filter *filter)
{
    if (filter)
        free(filter->states);
    free(filter);
}

const bc_census_filter_state *bc_census_filter_on(const bc_census_filter *filter, int day)
{
    return &filter->states[day];
}

bc_kernel bc_census_filter_survival(const bc_census_filter *filter, double log_scale)
{
    double place = bc_clamp(MIDDLE + log_scale / LOG_STEP, 0, SCALES - 1.000001);
    const bc_kernel *below = &filter->survival[(int)place];
    bc_kernel between = below[1];
    for (int j = 0; j < between.length; j++)
        between.at[j] = below->at[j] + (place - (int)place) * (between.at[j] - below->at[j]);
    return between;
}
