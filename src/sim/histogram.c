#include "sim/histogram.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { OCTAVE_BINS = BC_HISTOGRAM_EXACT / 2 };

static int bin_of(int offset)
{
    int distance = abs(offset), octaves = 0;
    for (; distance >= BC_HISTOGRAM_EXACT; distance /= 2)
        octaves++;
    int bin = distance + octaves * OCTAVE_BINS;
    return offset < 0 ? -bin : bin;
}

static int middle_of(int bin)
{
    int octaves = BC_MAX(abs(bin) / OCTAVE_BINS - 1, 0);
    int distance = ((abs(bin) - octaves * OCTAVE_BINS) << octaves) + (1 << octaves) / 2;
    return bin < 0 ? -distance : distance;
}

/* Takes in a new extreme, with some bins to spare on both sides. */
static void widen(bc_histogram *histogram, int value)
{
    histogram->least = histogram->bins ? BC_MIN(histogram->least, value) : value;
    histogram->most = histogram->bins ? BC_MAX(histogram->most, value) : value;
    int bin = bin_of(value - histogram->centre);
    int first = histogram->bins ? histogram->first_bin : bin, end = first + histogram->bin_count;
    if (bin >= first && bin < end)
        return;
    int spare = 32 + histogram->bin_count / 8;
    int new_first = bin < first ? bin - spare : first, new_end = bin < end ? end : bin + spare;
    uint32_t *bins = bc_alloc((size_t)(new_end - new_first), sizeof *bins);
    if (histogram->bins)
        memcpy(bins + (first - new_first), histogram->bins, histogram->bin_count * sizeof *bins);
    free(histogram->bins);
    histogram->bins = bins;
    histogram->first_bin = new_first;
    histogram->bin_count = new_end - new_first;
}

void bc_histogram_add(bc_histogram *histogram, const int *values, int count, size_t stride)
{
    int least = *values, most = least;
    int64_t sum = 0;
    for (int i = 0; i < count; i++) {
        int value = values[i * stride];
        least = BC_MIN(least, value);
        most = BC_MAX(most, value);
        sum += value;
    }
    bc_histogram_add_within(histogram, values, count, stride, (bc_extent){least, most, sum});
}

void bc_histogram_add_within(bc_histogram *histogram, const int *values, int count, size_t stride,
                             bc_extent extent)
{
    int least = extent.least, most = extent.most;
    if (!histogram->bins || least < histogram->least || most > histogram->most) {
        widen(histogram, least);
        widen(histogram, most);
    }
    histogram->sum += extent.sum;
    histogram->count += count;

    uint32_t *bins = histogram->bins;
    int centre = histogram->centre, first = histogram->first_bin;
    if (least == most)
        bins[bin_of(least - centre) - first] += (uint32_t)count;
    else if (centre - least < BC_HISTOGRAM_EXACT && most - centre < BC_HISTOGRAM_EXACT)
#pragma GCC unroll 4
        for (int i = 0; i < count; i++)
            bins[values[i * stride] - centre - first]++;
    else
        for (int i = 0; i < count; i++)
            bins[bin_of(values[i * stride] - centre) - first]++;
}

void bc_histogram_merge(bc_histogram *histogram, const bc_histogram *other)
{
    if (!other->bins)
        return;
    widen(histogram, other->least);
    widen(histogram, other->most);
    histogram->sum += other->sum;
    histogram->count += other->count;
    for (int bin = bin_of(other->least - other->centre); bin <= bin_of(other->most - other->centre);
         bin++)
        histogram->bins[bin - histogram->first_bin] += other->bins[bin - other->first_bin];
}

void bc_histogram_shares(const bc_histogram *histogram, int least, int most, float *shares)
{
    for (int i = 0; i < histogram->bin_count; i++) {
        int value = histogram->centre + middle_of(histogram->first_bin + i);
        shares[BC_MAX(BC_MIN(value, most), least) - least] +=
            (float)histogram->bins[i] / (float)histogram->count;
    }
}

int bc_histogram_percentile(const bc_histogram *histogram, double percent)
{
    /* Less a trifle, so that rounding cannot lift a whole rank to the next. */
    int64_t rank = (int64_t)ceil(percent * (double)histogram->count / 100 - 1e-6);
    if (rank <= 1 || rank >= histogram->count)
        return rank <= 1 ? histogram->least : histogram->most;
    int i = 0;
    for (; rank > histogram->bins[i]; i++)
        rank -= histogram->bins[i];
    int value = histogram->centre + middle_of(histogram->first_bin + i);
    return BC_MIN(BC_MAX(value, histogram->least), histogram->most);
}

bc_band bc_histogram_band(const bc_histogram *histogram)
{
    return (bc_band){bc_histogram_percentile(histogram, 5), bc_histogram_percentile(histogram, 50),
                     bc_histogram_percentile(histogram, 95),
                     (double)histogram->sum / (double)histogram->count};
}

void bc_histogram_free(bc_histogram *histogram)
{
    free(histogram->bins);
}
