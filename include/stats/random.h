/* Random streams. Each is a pure function of its seed and keys. */
#pragma once

#include <stdint.h>

/* Wang Yi's wyrand: one multiplication a draw, and one word of state, so forking is cheap. */
typedef struct {
    uint64_t state;
} bc_random;

/* Streams that differ in any argument are independent. */
bc_random bc_random_stream(uint64_t seed, uint64_t key, uint64_t subkey);

static inline uint64_t bc_random_bits(bc_random *random)
{
    uint64_t word = random->state += 0xa0761d6478bd642f;
    uint64_t other = word ^ 0xe7037ed1a0b428db;
    return (uint64_t)((unsigned __int128)word * other >> 64) ^ word * other;
}

/* A new stream, at the cost of one draw. However much is taken from it, the parent's later draws
 * stay the same. */
static inline bc_random bc_random_fork(bc_random *parent)
{
    return (bc_random){bc_random_bits(parent)};
}

/* One of many streams that are reached in any order. */
static inline bc_random bc_random_numbered(bc_random family, uint64_t number)
{
    bc_random start = {family.state + number * 0x9e3779b97f4a7c15};
    return bc_random_fork(&start);
}

/* Strictly between 0 and 1. */
static inline double bc_random_uniform(bc_random *random)
{
    return ((double)(int64_t)(bc_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

/* 0 to count-1. */
static inline uint32_t bc_random_below(bc_random *random, uint32_t count)
{
    return (uint32_t)(((unsigned __int128)bc_random_bits(random) * count) >> 64);
}

double bc_random_normal(bc_random *random);
/* With scale 1. */
double bc_random_gamma(bc_random *random, double shape);
/* For a mean up to 1e9. Equal streams give close counts for close means. */
int bc_random_poisson(bc_random *random, double mean);
int bc_random_binomial(bc_random *random, int trials, double chance);
