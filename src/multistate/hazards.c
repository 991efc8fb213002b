/* Fitting each transition, and shaping its baseline hazard for drawing paths. */
#include "multistate/hazards.h"

#include <stdlib.h>

/* Neighbouring days share one hazard until they hold this many events, or would at the mean rate.
 */
static const double POOLED_EVENTS = 10;
/* How many events the whole history counts for, against those of recent days. */
static const double HISTORY_EVENTS = 20;
/* The stay expected in a unit before anyone was seen in it. */
static const double ASSUMED_STAY_DAYS = 14;

/* Turns events and exposure into a hazard for each day, written over `events`. Pools are formed
 * from the last day backwards. The first, whose hazard goes on for ever, waits for real events. A
 * day with enough of its own stands alone, so that a peak is not smeared. */
static void pool_days(double *events, const double *exposure, int last_day)
{
    double all_events = 0, all_exposure = 0, pooled_events = 0, pooled_exposure = 0;
    for (int t = 1; t <= last_day; t++) {
        all_events += events[t];
        all_exposure += exposure[t];
    }
    double mean_rate = all_events / all_exposure;
    for (int t = last_day, end = last_day; t > 0; t--) {
        pooled_events += events[t];
        pooled_exposure += exposure[t];
        bool is_tail = end == last_day;
        double size = is_tail ? pooled_events : fmax(pooled_events, pooled_exposure * mean_rate);
        if (t > 1 && size < POOLED_EVENTS && events[t - 1] < POOLED_EVENTS)
            continue;
        double hazard = pooled_events > 0 ? pooled_events / pooled_exposure : 0;
        if (is_tail && pooled_events == 0) /* as if one had come, after the usual wait */
            hazard = 1 / (pooled_exposure + 1 / mean_rate);
        for (; end >= t; end--)
            events[end] = hazard;
        pooled_events = pooled_exposure = 0;
    }
}

/* Observed over expected events, each day's weight fading with its distance from `as_of`. */
static double recent_level(const bc_design *design, const bc_cox_term *terms, const double *hazard,
                           bc_day as_of, double half_life_days)
{
    const bc_cox_data *data = &design->data;
    double daily_fade = exp2(-1 / half_life_days);
    double observed[2] = {0}, expected[2] = {0}; /* all days alike, then faded */
    for (int i = 0; i < data->rows; i++) {
        const float *x = data->x + (size_t)i * data->columns;
        double risk = data->weight[i] * bc_cox_risk(terms, x, data->columns);
        double fade = exp2((design->origin[i] + data->stop[i] - as_of) / half_life_days);
        observed[0] += data->event[i] * data->weight[i];
        observed[1] += data->event[i] * data->weight[i] * fade;
        for (int t = data->stop[i]; t > data->start[i]; t--) {
            double part = t == data->stop[i] && design->leaves[i] ? 0.5 : 1;
            expected[0] += part * risk * hazard[t];
            expected[1] += part * risk * hazard[t] * fade;
            fade = fade > 1e-30 ? fade * daily_fade : 0;
        }
    }
    double expected_lately = expected[1] * observed[0] / expected[0];
    return (observed[1] + HISTORY_EVENTS) / (expected_lately + HISTORY_EVENTS);
}

static void fit_exit(const bc_study *study, const bc_design *design, int exit,
                     double half_life_days, bc_place_hazards *place)
{
    const bc_cox_data *data = &design->data;
    bc_transition *transition = &place->exits[exit];
    double *penalties = bc_alloc((size_t)data->columns, sizeof *penalties);
    for (int term = 0; term < data->columns; term++)
        penalties[term] = study->penalty * bc_terms_precision(&study->terms, term);
    bc_cox_fit(data, penalties, transition->terms);
    free(penalties);

    /* The exits compete within a day too: whoever takes one is exposed to the others for only a
     * part of it. Without that, every stay would come out a little too long. */
    double *hazard = bc_alloc((size_t)data->last_day + 1, sizeof *hazard);
    double *exposure = bc_alloc((size_t)data->last_day + 1, sizeof *exposure);
    bc_cox_baseline(data, transition->terms, design->leaves, hazard, exposure);
    pool_days(hazard, exposure, data->last_day);
    if (half_life_days > 0)
        transition->recent = recent_level(design, transition->terms, hazard,
                                          study->episodes.snapshot->as_of, half_life_days);
    for (int t = 1; t <= data->last_day; t++)
        place->cumulative[t][exit] =
            place->cumulative[t - 1][exit] + transition->recent * hazard[t];
    free(exposure);
    free(hazard);
}

/* Nobody stays for ever: the ICU must have some exit, and the ward one that leaves the hospital.
 * The rate is that of one event in the days seen without any, plus the assumed stay. */
static void ensure_a_way_out(const bc_design *design, bc_place_hazards *place)
{
    int exit = design->from == BC_STATE_ICU ? 0 : 1; /* to the ward, or home */
    for (int other = exit; other < BC_EXITS; other++)
        if (place->exits[other].events)
            return;
    double days = ASSUMED_STAY_DAYS;
    for (int i = 0; i < design->data.rows; i++)
        days += design->weight[i] * (design->stop[i] - design->start[i]);
    place->exits[exit].assumed = true;
    for (int t = 1; t <= place->last_day; t++)
        place->cumulative[t][exit] = t / days;
}

static bc_place_hazards fit_place(const bc_study *study, bc_state from, const double *weights,
                                  double half_life_days)
{
    bc_design design = bc_design_new(study, from, weights);
    bc_place_hazards place = {.rows = design.data.rows, .last_day = design.data.last_day};
    place.cumulative = bc_alloc((size_t)place.last_day + 1, sizeof *place.cumulative);
    for (int exit = 0; exit < BC_EXITS; exit++) {
        bc_transition *transition = &place.exits[exit];
        *transition =
            (bc_transition){.events = bc_design_choose_exit(&design, exit),
                            .recent = 1,
                            .terms = bc_alloc((size_t)design.data.columns, sizeof(bc_cox_term))};
        if (transition->events)
            fit_exit(study, &design, exit, half_life_days, &place);
    }
    if (from != BC_STATE_HOME)
        ensure_a_way_out(&design, &place);
    bc_design_free(&design);
    return place;
}

bc_hazards bc_hazards_fit(const bc_study *study, const double *weights, bool for_today)
{
    double half_life_days = for_today ? study->half_life_days : 0;
    bc_hazards hazards = {.most_hospital_days = study->terms.most_hospital_days};
    for (int from = 0; from < BC_PLACES; from++)
        hazards.places[from] = fit_place(study, (bc_state)from, weights, half_life_days);
    for (int exit = 0; exit < BC_EXITS; exit++)
        if (hazards.places[BC_STATE_HOME].exits[exit].events)
            hazards.readmission_days = study->episodes.readmission_days;
    return hazards;
}

void bc_hazards_free(bc_hazards *hazards)
{
    for (int from = 0; from < BC_PLACES; from++) {
        for (int exit = 0; exit < BC_EXITS; exit++)
            free(hazards->places[from].exits[exit].terms);
        free(hazards->places[from].cumulative);
    }
}
