/* Small functions of one number. */
#pragma once

#include <math.h>

/* Quantiles of the standard normal law. */
#define BC_Z_95 1.6448536269514722
#define BC_Z_975 1.959963984540054

static inline double bc_square(double x)
{
    return x * x;
}

/* NAN gives `low`. */
static inline double bc_clamp(double x, double low, double high)
{
    return x > low ? (x < high ? x : high) : low;
}

static inline double bc_logit(double p)
{
    return log(p / (1 - p));
}

static inline double bc_logistic(double x)
{
    return 1 / (1 + exp(-x));
}

/* The weight left to something `age` old. */
static inline double bc_fade(double age, double half_life)
{
    return exp2(-age / half_life);
}
