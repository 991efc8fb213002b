#include "stats/random.h"

#include <gsl/gsl_randist.h>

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
    bc_random random;
    uint64_t word = scramble(scramble(scramble(seed) ^ key) ^ subkey);
    for (int i = 0; i < 4; i++)
        random.state[i] = word = scramble(word);
    return random;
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

int bc_random_poisson(bc_random *random, double mean)
{
    return (int)gsl_ran_poisson(&(gsl_rng){&adapter, random}, mean);
}

int bc_random_binomial(bc_random *random, int trials, double chance)
{
    return (int)gsl_ran_binomial(&(gsl_rng){&adapter, random}, chance, (unsigned)trials);
}
