#include "stats/auroc.h"

#include <math.h>
#include <stdlib.h>

static int by_score(const void *a, const void *b)
{
    double x = ((const bc_scored *)a)->score, y = ((const bc_scored *)b)->score;
    return (x > y) - (x < y);
}

double bc_auroc(bc_scored *items, int count)
{
    qsort(items, (size_t)count, sizeof *items, by_score);
    double cases = 0, others = 0, won = 0;
    for (int i = 0; i < count;) {
        double tied[2] = {0};
        for (double score = items[i].score; i < count && items[i].score == score; i++)
            tied[items[i].is_case] += items[i].weight;
        won += tied[true] * (others + tied[false] / 2);
        cases += tied[true];
        others += tied[false];
    }
    return cases > 0 && others > 0 ? won / (cases * others) : NAN;
}
