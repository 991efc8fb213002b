#include "fit/growth.h"

#include "base/memory.h"
#include "stats/scalar.h"

#include <gsl/gsl_multifit_nlinear.h>
#include <stdlib.h>

const char *const bc_growth_names[] = {"logistic", "gompertz", "richards", "stannard"};

enum { MIN_DAYS = 5, MAX_ITERATIONS = 300 };

/* A curve that has seen less than this share of its final size is all extrapolation. */
static const double LEAST_SHARE_SEEN = 0.05;

typedef struct {
    double *total; /* by day */
    int count;
    double final_size; /* or NAN */
    double shape;      /* or NAN to fit it */
} problem;

double bc_growth_at(const bc_growth *curve, double t)
{
    double u = exp(fmin(curve->rate_per_day * (curve->inflection_day - t), 700));
    double v = curve->shape;
    return curve->final_size * exp(v > 1e-12 ? -log1p(v * u) / v : -u);
}

double bc_growth_peak_rate(const bc_growth *curve)
{
    return bc_growth_at(curve, curve->inflection_day) * curve->rate_per_day / (1 + curve->shape);
}

double bc_growth_lag_days(const bc_growth *curve)
{
    return curve->inflection_day - (1 + curve->shape) / curve->rate_per_day;
}

bool bc_growth_runs_away(const bc_growth *curve)
{
    return !(curve->total >= LEAST_SHARE_SEEN * curve->final_size);
}

bool bc_growth_fits_badly(const bc_growth *curve)
{
    return curve->mae > 0.02 * curve->total && curve->mae > sqrt(curve->total);
}

/* The variables are log k, tau and, if it is free, the root of v. The best A follows from them. */
static bc_growth curve_of(const problem *data, const gsl_vector *x, gsl_vector *residuals)
{
    bc_growth curve = {
        .final_size = 1,
        .rate_per_day = exp(gsl_vector_get(x, 0)),
        .inflection_day = gsl_vector_get(x, 1),
        .shape = isnan(data->shape) ? bc_square(gsl_vector_get(x, 2)) : data->shape,
    };
    double cross = 0, square = 1e-300;
    for (int i = 0; i < data->count; i++) {
        double unit = bc_growth_at(&curve, i);
        gsl_vector_set(residuals, (size_t)i, unit);
        cross += unit * data->total[i];
        square += unit * unit;
    }
    curve.final_size = isnan(data->final_size) ? cross / square : data->final_size;
    for (int i = 0; i < data->count; i++) {
        double *residual = gsl_vector_ptr(residuals, (size_t)i);
        *residual = curve.final_size * *residual - data->total[i];
        curve.mae += fabs(*residual) / data->count;
        curve.rmse += bc_square(*residual) / data->count;
    }
    curve.rmse = sqrt(curve.rmse);
    return curve;
}

static int find_residuals(const gsl_vector *x, void *data, gsl_vector *residuals)
{
    curve_of(data, x, residuals);
    return GSL_SUCCESS;
}

/* Levenberg–Marquardt from `start`. Replaces *best if that ends nearer the data. */
static void improve(const problem *data, bc_growth start, bc_growth *best)
{
    double x[] = {log(start.rate_per_day), start.inflection_day, sqrt(start.shape)};
    gsl_multifit_nlinear_fdf function = {.f = find_residuals,
                                         .n = (size_t)data->count,
                                         .p = isnan(data->shape) ? 3 : 2,
                                         .params = (void *)data};
    gsl_multifit_nlinear_parameters method = gsl_multifit_nlinear_default_parameters();
    gsl_multifit_nlinear_workspace *work =
        gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &method, function.n, function.p);
    gsl_vector point = gsl_vector_view_array(x, function.p).vector;
    if (work && gsl_multifit_nlinear_init(&point, &function, work) == GSL_SUCCESS) {
        int reason = 0;
        /* Stopping short still leaves the best point so far, which is judged by its error. */
        gsl_multifit_nlinear_driver(MAX_ITERATIONS, 1e-10, 1e-12, 0, NULL, NULL, &reason, work);
        bc_growth found = curve_of(data, work->x, work->f);
        if (found.rmse < best->rmse && found.final_size > 0)
            *best = found;
    }
    gsl_multifit_nlinear_free(work);
}

static bc_growth fit_with_shape(problem *data, double shape)
{
    static const double inflections[] = {0.3, 0.7, 1.3}; /* as shares of the days seen */
    double span = data->count - 1;
    bc_growth best = {.rmse = INFINITY};
    data->shape = shape;
    for (size_t i = 0; i < BC_COUNT(inflections); i++) {
        double day = inflections[i] * span;
        improve(data, (bc_growth){.rate_per_day = 3 / day, .inflection_day = day, .shape = shape},
                &best);
    }
    return best;
}

/* Starts from both of its special cases, so that it never fits worse than either. */
static bc_growth fit_richards(problem *data)
{
    bc_growth gompertz = fit_with_shape(data, 0), logistic = fit_with_shape(data, 1);
    bc_growth best = gompertz.rmse < logistic.rmse ? gompertz : logistic;
    data->shape = NAN;
    gompertz.shape = 0.05;
    if (isfinite(gompertz.rmse))
        improve(data, gompertz, &best);
    if (isfinite(logistic.rmse))
        improve(data, logistic, &best);
    return best;
}

bool bc_growth_fit(bc_growth_model model, const double *daily, int days, double final_size,
                   bc_growth *curve)
{
    int first = 0;
    while (first < days && !(daily[first] > 0))
        first++;
    problem data = {.total = bc_alloc((size_t)days, sizeof(double)), .final_size = final_size};
    double total = 0;
    while (days > first && isnan(daily[days - 1]))
        days--;
    for (int t = first; t < days; t++)
        data.total[data.count++] = total += isnan(daily[t]) ? 0 : daily[t];

    *curve = (bc_growth){.rmse = INFINITY};
    if (data.count >= MIN_DAYS && (model == BC_RICHARDS || model == BC_STANNARD))
        *curve = fit_richards(&data);
    else if (data.count >= MIN_DAYS)
        *curve = fit_with_shape(&data, model == BC_LOGISTIC);
    curve->first = first;
    curve->days = data.count;
    curve->total = total;
    free(data.total);
    return isfinite(curve->rmse) && isfinite(curve->final_size);
}
