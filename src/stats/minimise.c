#include "stats/minimise.h"

#include <assert.h>
#include <gsl/gsl_linalg.h>
#include <gsl/gsl_multimin.h>
#include <math.h>
#include <string.h>

enum { MAX_ITERATIONS = 4000 };

/* GSL gives up on a value that is not finite, where we would have it turn back. */
static const double UNDEFINED = 1e300;

static double evaluate(const gsl_vector *x, void *context)
{
    const bc_objective *objective = context;
    double value = objective->value(x->data, objective->context);
    return isfinite(value) ? value : UNDEFINED;
}

double bc_minimise(const bc_objective *objective, double *x)
{
    size_t n = (size_t)objective->variables;
    assert(n <= BC_MAX_VARIABLES);
    if (n == 0)
        return objective->value(x, objective->context);

    double steps[BC_MAX_VARIABLES];
    gsl_vector point = gsl_vector_view_array(x, n).vector;
    gsl_vector step = gsl_vector_view_array(steps, n).vector;
    gsl_vector_set_all(&step, 0.3);
    gsl_multimin_function function = {evaluate, n, (void *)objective};
    gsl_multimin_fminimizer *simplex =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, n);
    if (!simplex)
        return NAN;

    bool converged = false;
    int status = gsl_multimin_fminimizer_set(simplex, &function, &point, &step);
    for (int i = 0; status == GSL_SUCCESS && !converged && i < MAX_ITERATIONS; i++) {
        status = gsl_multimin_fminimizer_iterate(simplex);
        converged = gsl_multimin_fminimizer_size(simplex) < 1e-6;
    }
    double least = converged ? gsl_multimin_fminimizer_minimum(simplex) : NAN;
    gsl_vector_memcpy(&point, gsl_multimin_fminimizer_x(simplex));
    gsl_multimin_fminimizer_free(simplex);
    return least < UNDEFINED ? least : NAN;
}

static double value_moved(const bc_objective *objective, const double *x, int i, double by_i, int j,
                          double by_j)
{
    double moved[BC_MAX_VARIABLES];
    memcpy(moved, x, (size_t)objective->variables * sizeof *x);
    moved[i] += by_i;
    moved[j] += by_j;
    return objective->value(moved, objective->context);
}

bool bc_minimise_covariance(const bc_objective *objective, const double *x,
                            double covariance[BC_MAX_VARIABLES][BC_MAX_VARIABLES])
{
    const double h = 1e-3;
    int n = objective->variables;
    if (n == 0)
        return true;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            double sum =
                value_moved(objective, x, i, h, j, h) - value_moved(objective, x, i, h, j, -h) -
                value_moved(objective, x, i, -h, j, h) + value_moved(objective, x, i, -h, j, -h);
            if (!isfinite(sum))
                return false;
            covariance[i][j] = covariance[j][i] = sum / (4 * h * h);
        }
    gsl_matrix matrix =
        gsl_matrix_view_array_with_tda(covariance[0], (size_t)n, (size_t)n, BC_MAX_VARIABLES)
            .matrix;
    return gsl_linalg_cholesky_decomp1(&matrix) == GSL_SUCCESS &&
           gsl_linalg_cholesky_invert(&matrix) == GSL_SUCCESS;
}
