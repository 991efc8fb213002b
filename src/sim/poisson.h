/* Many Poisson counts at once, each with a mean of its own. */
#pragma once

#include "sim/graph/quantiles.h"
#include "sim/graph/vectors.h"

/* Random bits for the i-th item of an array, in a form that vectors can work out: the finaliser of
 * Appleby's MurmurHash3 on a counter. */
static inline uint32_t bc_hash_bits(uint32_t key, int i)
{
    uint32_t x = key + (uint32_t)i * 0x9e3779b9U;
    x = (x ^ x >> 16) * 0x85ebca6bU;
    x = (x ^ x >> 13) * 0xc2b2ae35U;
    return x ^ x >> 16;
}

/* Fills a padded count. Each is drawn by inversion from its own bits, so that with the same key a
 * higher mean gives no lower a count. `normal` is from bc_quantiles_normal. */
void bc_poisson_counts(bc_vectors vectors, const float *means, int count, uint32_t key,
                       const float *normal, int *counts);
