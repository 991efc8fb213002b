/* The spread of a whole number over replications, in memory that does not grow with their count.
 * What it reports does not depend on the order in which values were added. */
#pragma once

#include "hospital/result.h"

#include <stddef.h>
#include <stdint.h>

/* Each value within this distance of the centre has a bin of its own. Further out, bins widen to
 * at most a thousandth of their distance from it. */
enum { BC_HISTOGRAM_EXACT = 2048 };

/* Zeroed, it is empty. Set `centre` to a typical value before adding any. */
typedef struct {
    int centre;
    int least, most;
    int64_t count, sum;
    int first_bin, bin_count;
    uint32_t *bins;
} bc_histogram;

/* Adds `count` values, at least one, which lie `stride` apart and are not negative. */
void bc_histogram_add(bc_histogram *histogram, const int *values, int count, size_t stride);
/* The same, for a caller who has found their range and their sum. */
typedef struct {
    int least, most;
    int64_t sum;
} bc_extent;
void bc_histogram_add_within(bc_histogram *histogram, const int *values, int count, size_t stride,
                             bc_extent extent);
/* Adds all of another with the same centre. */
void bc_histogram_merge(bc_histogram *histogram, const bc_histogram *other);
/* Adds the share of each value from `least` to `most` to shares[value - least]. Values beyond the
 * two count as the nearer. */
void bc_histogram_shares(const bc_histogram *histogram, int least, int most, float *shares);
/* The least value that at least `percent` of them do not exceed. */
int bc_histogram_percentile(const bc_histogram *histogram, double percent);
bc_band bc_histogram_band(const bc_histogram *histogram);
void bc_histogram_free(bc_histogram *histogram);
