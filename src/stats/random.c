#include "stats/random.h"

#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_gamma.h>
#include <limits.h>
#include <math.h>

/* The SplitMix64 finaliser (Steele, Lea and Flood, 2014). */
static uint64_t scramble(uint64_t x)
{
    x += 0x9e3779b97f4a7c15;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
}

bc_random bc_random_stream(uint64_t seed, uint64_t key, uint64_t subkey)
{
    return (bc_random){scramble(scramble(scramble(seed) ^ key) ^ subkey)};
}

static unsigned long next_word(void *random)
{
    return bc_random_bits(random) >> 32;
}

static double next_uniform(void *random)
{
    return bc_random_uniform(random);
}

/* Lets GSL's distributions draw from one of our streams. */
static const gsl_rng_type adapter = {
    .name = "bedcast", .max = UINT32_MAX, .get = next_word, .get_double = next_uniform};

double bc_random_normal(bc_random *random)
{
    return gsl_ran_gaussian_ziggurat(&(gsl_rng){&adapter, random}, 1);
}

double bc_random_gamma(bc_random *random, double shape)
{
    return gsl_ran_gamma(&(gsl_rng){&adapter, random}, shape, 1);
}

static int poisson_by_inversion(bc_random *random, double mean)
{
    double chance = exp(-mean), left = bc_random_uniform(random) - chance;
    int count = 0;
    while (left > 0 && chance > 0) {
        count++;
        chance *= mean / count;
        left -= chance;
    }
    return count;
}

/* Transformed rejection with a squeeze: algorithm PTRS of Hörmann (1993), in his letters. */
static int poisson_by_rejection(bc_random *random, double mean)
{
    double b = 0.931 + 2.53 * sqrt(mean), a = -0.059 + 0.02483 * b;
    double v_r = 0.9277 - 3.6224 / (b - 2);
    for (;;) {
        double u = bc_random_uniform(random) - 0.5, v = bc_random_uniform(random);
        double u_s = 0.5 - fabs(u), k = (2 * a / u_s + b) * u + mean + 0.43;
        if (u_s >= 0.07 && v <= v_r)
            return (int)k;
        if (k < 0 || k > INT_MAX || (u_s < 0.013 && v > u_s))
            continue;
        int count = (int)k;
        double height = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (u_s * u_s) + b);
        if (log(height) <= count * log(mean) - mean - gsl_sf_lnfact((unsigned)count))
            return count;
    }
}

/* Several times as fast as GSL's, which the engine would spend most of its time in. */
int bc_random_poisson(bc_random *random, double mean)
{
    if (!(mean > 0))
        return 0;
    return mean < 10 ? poisson_by_inversion(random, mean) : poisson_by_rejection(random, mean);
}

int bc_random_binomial(bc_random *random, int trials, double chance)
{
    return (int)gsl_ran_binomial(&(gsl_rng){&adapter, random}, chance, (unsigned)trials);
}
