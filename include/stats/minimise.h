/* Minimising a smooth function of a few variables. */
#pragma once

#include <stdbool.h>

enum { BC_MAX_VARIABLES = 6 };

typedef struct {
    /* May return NAN or INFINITY where it is not defined. */
    double (*value)(const double *x, void *context);
    void *context;
    int variables; /* each on a scale where a step of 0.3 is a fair first move */
} bc_objective;

/* Moves `x` to a local minimum and returns the value there; NAN if none was reached. */
double bc_minimise(const bc_objective *objective, double *x);

/* The inverse of the Hessian at `x`: the estimates' covariance, if the objective is a negative log
 * likelihood. False unless the Hessian is positive definite. */
bool bc_minimise_covariance(const bc_objective *objective, const double *x,
                            double covariance[BC_MAX_VARIABLES][BC_MAX_VARIABLES]);
