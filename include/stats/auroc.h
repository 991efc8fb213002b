/* How well a score tells cases from others. */
#pragma once

#include <stdbool.h>

typedef struct {
    double score, weight;
    bool is_case;
} bc_scored;

/* The area under the ROC curve: the weighted share of pairs in which the case scores higher, with
 * ties as a half. NAN without both kinds. Sorts the items. */
double bc_auroc(bc_scored *items, int count);
