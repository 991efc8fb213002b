#include "sim/poisson.h"

#include "sim/lanes.h"

#include <string.h>

/* From this mean on, the expansion is off by less than the table of normal quantiles is. */
static const float LARGE_MEAN = BC_LANE_EXP_REACH;

/* Signs stand in for comparisons, which compilers do not split well into narrower vectors. */
typedef float floats __attribute__((vector_size(BC_BLOCK * sizeof(float))));
typedef int32_t ints __attribute__((vector_size(BC_BLOCK * sizeof(int32_t))));

static inline bool any_set(const ints *lanes)
{
    int32_t any = 0;
#pragma omp simd reduction(| : any)
    for (int i = 0; i < BC_BLOCK; i++)
        any |= ((const int32_t *)lanes)[i];
    return any;
}

/* Takes each count's chance off a uniform number until nothing is left, or no chance to take. */
static inline void search_block(const float *means, const uint32_t *bits, int *counts)
{
    enum { STEPS = 6 }; /* between looks at whether any is still searching */
    const float negligible = 1e-9F;
    float small[BC_BLOCK], first[BC_BLOCK], rest[BC_BLOCK];
    BC_FOR_EACH(i, BC_BLOCK) {
        small[i] = means[i] < LARGE_MEAN ? means[i] : 0;
        first[i] = bc_lane_exp(-small[i]);
        rest[i] = (float)(int)(bits[i] >> 8) * 0x1p-24F - first[i];
    }
    floats mean, chance, left;
    ints found = {0}, searching;
    memcpy(&mean, small, sizeof mean);
    memcpy(&chance, first, sizeof chance);
    memcpy(&left, rest, sizeof left);
    float count = 0;
    do {
#pragma GCC unroll 6
        for (int step = 0; step < STEPS; step++) {
            chance *= mean * (1 / ++count);
            ints matters = (ints)(negligible - chance) >> 31;
            searching = matters & ~((ints)left >> 31);
            found -= searching;
            left -= chance;
            if (step % 3 == 2) /* before it grows so small as to be slow */
                chance = (floats)((ints)chance & matters);
        }
    } while (any_set(&searching));
    memcpy(counts, &found, sizeof found);
}

/* The Cornish–Fisher expansion of the quantile (Giles, 2016, "Algorithm 955"). */
static inline int large_count(float mean, float w)
{
    int whole = (int)mean;
    float root = __builtin_sqrtf(mean), square = w * w;
    float offset = (mean - (float)whole) + root * w + (1.0F / 3 + square * (1.0F / 6)) -
                   w * (1.0F / 36 + square * (1.0F / 72)) / root;
    int rounded = (int)offset;
    return BC_MAX(whole + rounded - (offset < (float)rounded), 0);
}

static void draw(const float *means, int count, uint32_t key, const float *normal, int *counts)
{
    for (int first = 0; first < count; first += BC_BLOCK) {
        uint32_t bits[BC_BLOCK];
        unsigned large = 0;
#pragma omp simd reduction(| : large)
        for (int i = 0; i < BC_BLOCK; i++) {
            bits[i] = bc_hash_bits(key, first + i);
            large |= means[first + i] >= LARGE_MEAN;
        }
        search_block(means + first, bits, counts + first);
        if (!large)
            continue;
        float w[BC_BLOCK];
        BC_FOR_EACH(i, BC_BLOCK)
            w[i] = normal[bits[i] >> (32 - BC_QUANTILE_BITS)];
        BC_FOR_EACH(i, BC_BLOCK) {
            float mean = means[first + i];
            int drawn = large_count(BC_MAX(mean, LARGE_MEAN), w[i]);
            counts[first + i] = mean >= LARGE_MEAN ? drawn : counts[first + i];
        }
    }
}
BC_VECTORISED(draw, (const float *means, int count, uint32_t key, const float *normal, int *counts),
              (means, count, key, normal, counts));

void bc_poisson_counts(bc_vectors vectors, const float *means, int count, uint32_t key,
                       const float *normal, int *counts)
{
    draw_with[vectors](means, count, key, normal, counts);
}
