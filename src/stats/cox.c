#include "stats/cox.h"

#include "base/memory.h"

#include <gsl/gsl_linalg.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Newton's method takes under ten steps to a maximum that exists. */
enum { MAX_STEPS = 20, MAX_HALVINGS = 30 };
static const double SETTLED = 1e-6; /* a step, in standard deviations of its column */
static const double REDUNDANT_BELOW = 1e-9;
static const double MAX_LOG_RISK = 200;

/* One day's events, and what they add to the hazard of the rows at risk. */
typedef struct {
    int count;
    double weight;
    double cumulative_hazard; /* up to and including this day */
    double spared;            /* of this day's hazard, the part that its events do not meet */
} event_day;

typedef struct {
    const bc_cox_data *data;
    int columns;
    double *mean, *spread; /* of each column; the work is done on centred columns */
    event_day *days;
    /* For each day, the sums of risk and of risk times each column: over the rows at risk, and
     * over those with an event. */
    double *at_risk, *failing;
    double *risk, *centred;
    double *score, *information; /* of the latter, the lower triangle */
} workspace;

static double bounded_exp(double log_risk)
{
    return exp(BC_MAX(-MAX_LOG_RISK, BC_MIN(log_risk, MAX_LOG_RISK)));
}

static const double *centre_row(workspace *w, int row)
{
    const float *x = w->data->x + (size_t)row * w->columns;
    for (int j = 0; j < w->columns; j++)
        w->centred[j] = x[j] - w->mean[j];
    return w->centred;
}

static workspace workspace_new(const bc_cox_data *data)
{
    size_t p = (size_t)data->columns, days = (size_t)data->last_day + 1;
    workspace w = {.data = data,
                   .columns = data->columns,
                   .mean = bc_alloc(p, sizeof(double)),
                   .spread = bc_alloc(p, sizeof(double)),
                   .days = bc_alloc(days, sizeof(event_day)),
                   .at_risk = bc_alloc(days * (p + 1), sizeof(double)),
                   .failing = bc_alloc(days * (p + 1), sizeof(double)),
                   .risk = bc_alloc((size_t)data->rows, sizeof(double)),
                   .centred = bc_alloc(p, sizeof(double)),
                   .score = bc_alloc(p, sizeof(double)),
                   .information = bc_alloc(p * p, sizeof(double))};
    for (int i = 0; i < data->rows; i++) {
        for (size_t j = 0; j < p; j++)
            w.mean[j] += data->x[i * p + j];
        w.days[data->stop[i]].count += data->event[i];
        w.days[data->stop[i]].weight += data->event[i] ? data->weight[i] : 0;
    }
    for (size_t j = 0; j < p; j++)
        w.mean[j] /= BC_MAX(data->rows, 1);
    for (int i = 0; i < data->rows; i++) {
        const double *x = centre_row(&w, i);
        for (size_t j = 0; j < p; j++)
            w.spread[j] += x[j] * x[j];
    }
    for (size_t j = 0; j < p; j++)
        w.spread[j] = sqrt(w.spread[j] / BC_MAX(data->rows, 1));
    return w;
}

static void workspace_free(workspace *w)
{
    void *parts[] = {w->mean, w->spread,  w->days,  w->at_risk,    w->failing,
                     w->risk, w->centred, w->score, w->information};
    for (size_t i = 0; i < BC_COUNT(parts); i++)
        free(parts[i]);
}

static void add_scaled(double *restrict sums, double factor, const double *restrict x, int count)
{
    for (int j = 0; j < count; j++)
        sums[j] += factor * x[j];
}

static void add_row(double *sums, double risk, const double *x, int columns)
{
    sums[0] += risk;
    add_scaled(sums + 1, risk, x, columns);
}

/* Fills the risks and their sums by day. Returns the events' part of the log likelihood. */
static double sum_risks(workspace *w, const double *beta)
{
    const bc_cox_data *data = w->data;
    int p = w->columns;
    size_t width = (size_t)p + 1, bytes = (data->last_day + 1) * width * sizeof(double);
    memset(w->at_risk, 0, bytes);
    memset(w->failing, 0, bytes);
    double log_likelihood = 0;
    for (int i = 0; i < data->rows; i++) {
        const double *x = centre_row(w, i);
        double log_risk = 0;
        for (int j = 0; j < p; j++)
            log_risk += beta[j] * x[j];
        double risk = w->risk[i] = data->weight[i] * bounded_exp(log_risk);
        add_row(w->at_risk + data->stop[i] * width, risk, x, p);
        if (data->start[i] > 0)
            add_row(w->at_risk + data->start[i] * width, -risk, x, p);
        if (data->event[i]) {
            add_row(w->failing + data->stop[i] * width, risk, x, p);
            log_likelihood += data->weight[i] * log_risk;
        }
    }
    for (int t = data->last_day - 1; t > 0; t--)
        add_scaled(w->at_risk + t * width, 1, w->at_risk + (t + 1) * width, p + 1);
    return log_likelihood;
}

/* Efron (1977): the k-th of a day's n events meets the risk set less k/n of those n. Takes the
 * squared means of those sets from the information; returns the day's part of the likelihood. */
static double add_event_day(workspace *w, int t)
{
    int p = w->columns;
    event_day *day = &w->days[t];
    const double *all = w->at_risk + (size_t)t * (p + 1), *own = w->failing + (size_t)t * (p + 1);
    double share = day->weight / day->count, log_likelihood = 0;
    double all_all = 0, all_own = 0, own_own = 0;
    day->spared = 0;
    for (int k = 0; k < day->count; k++) {
        double gone = (double)k / day->count, risk = all[0] - gone * own[0], hazard = share / risk;
        log_likelihood -= share * log(risk);
        day->cumulative_hazard += hazard;
        day->spared += gone * hazard;
        all_all += hazard / risk;
        all_own += gone * hazard / risk;
        own_own += gone * gone * hazard / risk;
    }
    for (int j = 1; j <= p; j++) {
        double *line = w->information + (j - 1) * p;
        add_scaled(line, all_own * own[j] - all_all * all[j], all + 1, j);
        add_scaled(line, all_own * all[j] - own_own * own[j], own + 1, j);
    }
    return log_likelihood;
}

/* The penalised log likelihood, with its score and information left in the workspace. */
static double evaluate(workspace *w, const double *beta, const double *penalties)
{
    const bc_cox_data *data = w->data;
    int p = w->columns;
    double log_likelihood = sum_risks(w, beta);
    memset(w->information, 0, (size_t)p * p * sizeof(double));
    for (int j = 0; j < p; j++) {
        log_likelihood -= penalties[j] * beta[j] * beta[j] / 2;
        w->score[j] = -penalties[j] * beta[j];
        w->information[j * p + j] = penalties[j];
    }
    for (int t = 1; t <= data->last_day; t++) {
        w->days[t].cumulative_hazard = w->days[t - 1].cumulative_hazard;
        if (w->days[t].count)
            log_likelihood += add_event_day(w, t);
    }
    for (int i = 0; i < data->rows; i++) {
        const event_day *last = &w->days[data->stop[i]];
        double hazard = last->cumulative_hazard - w->days[data->start[i]].cumulative_hazard;
        double expected = w->risk[i] * (hazard - (data->event[i] ? last->spared : 0));
        const double *x = centre_row(w, i);
        add_scaled(w->score, (data->event[i] ? data->weight[i] : 0) - expected, x, p);
        for (int j = 0; j < p; j++)
            add_scaled(w->information + j * p, expected * x[j], x, j + 1);
    }
    return log_likelihood;
}

/* Eliminates the columns in order: one with no information left over is redundant. */
static void find_redundant(workspace *w, bc_cox_term *terms)
{
    int p = w->columns;
    double *zeros = bc_alloc((size_t)p, sizeof *zeros), *a = w->information, events = 0;
    evaluate(w, zeros, zeros);
    free(zeros);
    for (int t = 1; t <= w->data->last_day; t++)
        events += w->days[t].weight;
    for (int j = 0; j < p; j++) {
        double whole = events * w->spread[j] * w->spread[j];
        bool informs = whole > 0 && a[j * p + j] > REDUNDANT_BELOW * whole;
        terms[j] = (bc_cox_term){informs ? BC_COX_FITTED : BC_COX_REDUNDANT, 0, NAN};
        for (int i = j + 1; informs && i < p; i++)
            for (int k = j + 1; k <= i; k++)
                a[i * p + k] -= a[i * p + j] * a[k * p + j] / a[j * p + j];
    }
}

/* Newton's step in the fitted columns. The information is left as its Cholesky factor. */
static bool solve(workspace *w, const bc_cox_term *terms, double *step)
{
    int p = w->columns;
    for (int j = 0; j < p; j++) {
        if (terms[j].status == BC_COX_FITTED)
            continue;
        w->score[j] = 0;
        for (int k = 0; k < p; k++)
            w->information[j * p + k] = w->information[k * p + j] = j == k;
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(w->information, (size_t)p, (size_t)p);
    gsl_vector_view score = gsl_vector_view_array(w->score, (size_t)p);
    gsl_vector_view result = gsl_vector_view_array(step, (size_t)p);
    return gsl_linalg_cholesky_decomp1(&matrix.matrix) == GSL_SUCCESS &&
           gsl_linalg_cholesky_solve(&matrix.matrix, &score.vector, &result.vector) == GSL_SUCCESS;
}

static double step_size(const workspace *w, const double *step)
{
    double size = 0;
    for (int j = 0; j < w->columns; j++)
        size = isnan(step[j]) ? INFINITY : fmax(size, fabs(step[j]) * w->spread[j]);
    return size;
}

/* Climbs from zero. If it finds no maximum, `step` holds the direction in which it was going. */
static bool climb(workspace *w, const double *penalties, const bc_cox_term *terms, double *beta,
                  double *step)
{
    int p = w->columns;
    memset(beta, 0, (size_t)p * sizeof *beta);
    double height = evaluate(w, beta, penalties);
    for (int steps = 0; steps < MAX_STEPS && solve(w, terms, step); steps++) {
        add_scaled(beta, 1, step, p);
        if (step_size(w, step) < SETTLED)
            return true;
        double lowest = height - 1e-10 * (1 + fabs(height)), part = 1;
        height = evaluate(w, beta, penalties);
        for (int halvings = 0; !(isfinite(height) && height >= lowest); halvings++) {
            if (halvings == MAX_HALVINGS)
                return false;
            part /= 2;
            add_scaled(beta, -part, step, p);
            height = evaluate(w, beta, penalties);
        }
    }
    return false;
}

/* The last fitted column with a real part in the step, or else the last; -1 if none is left. */
static int runaway_column(const workspace *w, const bc_cox_term *terms, const double *step)
{
    int last = -1;
    double size = step_size(w, step);
    for (int j = w->columns - 1; j >= 0; j--) {
        if (terms[j].status != BC_COX_FITTED)
            continue;
        if (fabs(step[j]) * w->spread[j] >= size / 10)
            return j;
        last = BC_MAX(last, j);
    }
    return last;
}

static void keep_estimates(workspace *w, const double *beta, bc_cox_term *terms)
{
    size_t p = (size_t)w->columns;
    gsl_matrix_view covariance = gsl_matrix_view_array(w->information, p, p);
    bool inverted = gsl_linalg_cholesky_invert(&covariance.matrix) == GSL_SUCCESS;
    for (size_t j = 0; j < p; j++)
        if (terms[j].status == BC_COX_FITTED) {
            terms[j].coefficient = beta[j];
            terms[j].standard_error = inverted ? sqrt(w->information[j * p + j]) : NAN;
        }
}

void bc_cox_fit(const bc_cox_data *data, const double *penalties, bc_cox_term *terms)
{
    if (data->columns == 0)
        return;
    workspace w = workspace_new(data);
    double *beta = bc_alloc((size_t)data->columns, sizeof *beta);
    double *step = bc_alloc((size_t)data->columns, sizeof *step);
    find_redundant(&w, terms);
    for (int column = 0; column >= 0 && !climb(&w, penalties, terms, beta, step);)
        if ((column = runaway_column(&w, terms, step)) >= 0)
            terms[column].status = BC_COX_UNBOUNDED;
    keep_estimates(&w, beta, terms);
    free(step);
    free(beta);
    workspace_free(&w);
}

double bc_cox_risk(const bc_cox_term *terms, const float *x, int columns)
{
    double log_risk = 0;
    for (int j = 0; j < columns; j++)
        log_risk += terms[j].coefficient * x[j];
    return bounded_exp(log_risk);
}

void bc_cox_baseline(const bc_cox_data *data, const bc_cox_term *terms, const bool *leaves,
                     double *events, double *exposure)
{
    size_t days = (size_t)data->last_day + 1;
    struct {
        double entering_risk, leaving_risk; /* entering as time runs backwards */
        int leavers;
    } *sums = bc_alloc(days, sizeof *sums);
    memset(events, 0, days * sizeof *events);
    for (int i = 0; i < data->rows; i++) {
        const float *x = data->x + (size_t)i * data->columns;
        double risk = data->weight[i] * bc_cox_risk(terms, x, data->columns);
        int t = data->stop[i];
        sums[t].entering_risk += risk;
        sums[data->start[i]].entering_risk -= risk;
        sums[t].leaving_risk += leaves[i] ? risk : 0;
        sums[t].leavers += leaves[i];
        events[t] += data->event[i] ? data->weight[i] : 0;
    }
    double at_risk = exposure[0] = 0;
    for (int t = data->last_day; t > 0; t--) {
        at_risk += sums[t].entering_risk;
        /* Rounding must not leave less at risk than leaves. */
        double risk = fmax(at_risk, sums[t].leaving_risk), inverses = 0;
        for (int k = 0; k < sums[t].leavers; k++)
            inverses += 1 / (risk - sums[t].leaving_risk * k / sums[t].leavers);
        exposure[t] = sums[t].leavers ? sums[t].leavers / inverses : risk;
    }
    free(sums);
}
