/* Many Poisson counts at once, each with a mean of its own. */
#pragma once

#include "sim/graph/quantiles.h"
#include "sim/graph/vectors.h"

/* Fills a padded count. Each is drawn by inversion from its own bits, so that with the same key a
 * higher mean gives no lower a count. `normal` is from bc_quantiles_normal. */
void bc_poisson_counts(bc_vectors vectors, const float *means, int count, uint32_t key,
                       const float *normal, int *counts);
