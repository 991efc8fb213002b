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

/* Days `first` up to `end`, and a day's usual count before them. */
typedef struct {
    int first, end;
    double usual;
} gap;

/* Moves on to the next telling gap, from one that is all zero. */
static bool next_gap(const double *counts, int days, gap *g)
{
    for (g->first = g->end + 1; g->first < days; g->first = g->end + 1) {
        for (g->end = g->first; g->end < days && !(counts[g->end] > 0);)
            g->end++;
        int length = g->end - g->first;
        g->usual = length > 0 && length < BC_WEEK ? mean_before(counts, g->first) : 0;
        if (length * g->usual >= TELLING_COUNT)
            return true;
    }
    return false;
}

static bool census_falls_in_gaps(const double *counts, const double *census, int days)
{
    double fall = 0, missed = 0;
    for (gap g = {0}; census && next_gap(counts, days, &g);) {
        double change = census[g.first - 1] - census[g.end - 1];
        if (!isnan(change) && counts[g.first] == 0) {
            fall += change;
            missed += fmin((g.end - g.first) * g.usual, census[g.first - 1]);
        }
    }
    return fall > missed / 3;
}

int bc_batches_spread(double *counts, const double *census, int days)
{
    int changed = -1;
    bool zeros_are_true = census_falls_in_gaps(counts, census, days);
    for (gap g = {0}; next_gap(counts, days, &g);) {
        int length = g.end - g.first;
        if (zeros_are_true && counts[g.first] == 0)
            continue;
        bool batch = g.end < days && counts[g.end] > g.usual * (1 + CAUGHT_UP * length);
        double each = batch ? counts[g.end] / (length + 1) : NAN;
        for (int t = g.first; t < g.end + batch; t++) {
            changed = batch || counts[t] == 0 ? t : changed;
            counts[t] = each;
        }
    }
    return changed;
}
