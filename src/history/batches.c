#include "history/batches.h"

#include "base/date.h"
#include "base/memory.h"

#include <math.h>

/* A gap is no accident if this many were to be expected in it. */
static const double TELLING_COUNT = 10;
/* A batch holds the usual count of its own day, and at least this share of the gap's. */
static const double CAUGHT_UP = 0.3;

static double mean_before(const double *counts, int day)
{
    double sum = 0, known = 0;
    for (int t = BC_MAX(day - BC_WEEK, 0); t < day; t++)
        if (counts[t] >= 0) {
            sum += counts[t];
            known++;
        }
    return known > 2 ? sum / known : 0;
}

int bc_batches_spread(double *counts, int days)
{
    int changed = -1;
    for (int first = 0, end = 0; first < days; first = end + 1) {
        for (end = first; end < days && !(counts[end] > 0);)
            end++;
        int gap = end - first;
        double usual = gap > 0 && gap < BC_WEEK ? mean_before(counts, first) : 0;
        if (gap * usual < TELLING_COUNT)
            continue;
        bool batch = end < days && counts[end] > usual * (1 + CAUGHT_UP * gap);
        double each = batch ? counts[end] / (gap + 1) : NAN;
        for (int t = first; t < end + batch; t++) {
            changed = batch || counts[t] == 0 ? t : changed;
            counts[t] = each;
        }
    }
    return changed;
}
