/* Random numbers and functions in forms that vectors can work out, a lane for each. */
#pragma once

#include <stdint.h>

/* Random bits for an array's i-th item: the finaliser of Appleby's MurmurHash3 on a counter. */
static inline uint32_t bc_hash_bits(uint32_t key, int i)
{
    uint32_t x = key + (uint32_t)i * 0x9e3779b9U;
    x = (x ^ x >> 16) * 0x85ebca6bU;
    x = (x ^ x >> 13) * 0xc2b2ae35U;
    return x ^ x >> 16;
}

/* For many small steps, whose sums are normal anyway: the sum of four bytes, with variance 1. */
static inline float bc_hash_normal(uint32_t key, int i)
{
    uint32_t bits = bc_hash_bits(key, i), pairs = (bits & 0x00ff00ff) + (bits >> 8 & 0x00ff00ff);
    return ((float)(int)((pairs & 0xffff) + (pairs >> 16)) - 510) * (1 / 147.8F);
}

enum { BC_LANE_EXP_REACH = 10 };

/* e to the x, within that reach of 0: the 16th power of a Taylor series, by Estrin's scheme. */
static inline float bc_lane_exp(float x)
{
    float y = x * (1.0F / 16), square = y * y, fourth = square * square;
    float low = (1 + y) + square * (0.5F + y * (1.0F / 6));
    float high = (1.0F / 24 + y * (1.0F / 120)) + square * (1.0F / 720 + y * (1.0F / 5040));
    float sum = low + fourth * (high + fourth * (1.0F / 40320));
    sum *= sum;
    sum *= sum;
    sum *= sum;
    return sum * sum;
}
