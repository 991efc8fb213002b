/* Random streams. Each is a pure function of its seed and keys. */
#pragma once

#include <stdint.h>

/* xoshiro256++ (Blackman and Vigna, 2021). */
typedef struct {
    uint64_t state[4];
} bc_random;

/* Streams that differ in any argument are independent. */
bc_random bc_random_stream(uint64_t seed, uint64_t key, uint64_t subkey);

static inline uint64_t bc_random_bits(bc_random *random)
{
    uint64_t *s = random->state;
    uint64_t sum = s[0] + s[3], bits = (sum << 23 | sum >> 41) + s[0], shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return bits;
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
int bc_random_poisson(bc_random *random, double mean);
int bc_random_binomial(bc_random *random, int trials, double chance);
