#include "hospital/small_counts.h"

#include <math.h>
#include <stddef.h>

/* A negative flow is a correction, and of as few patients. */
static bool is_small(double count, int below)
{
    return count != 0 && fabs(count) < below;
}

bool bc_withhold_if_small(double *count, int below)
{
    bool small = is_small(*count, below);
    if (small)
        *count = NAN;
    return small;
}

void bc_withhold_census(double *ward, double *icu, double *total, int below)
{
    bool part_is_small = is_small(*ward, below) || is_small(*icu, below) ||
                         is_small(*total - *ward, below) || is_small(*total - *icu, below);
    bc_withhold_if_small(ward, below);
    bc_withhold_if_small(icu, below);
    if (part_is_small || is_small(*total, below))
        *total = NAN;
}

static double *least_shown(double *const *parts, int count)
{
    double *least = NULL;
    for (int i = 0; i < count; i++)
        if (*parts[i] > 0 && (!least || *parts[i] < *least))
            least = parts[i];
    return least;
}

void bc_withhold_parts(double *const *parts, int count, bool hide_sum, int below)
{
    int hidden = hide_sum;
    double hidden_sum = 0;
    for (double *least; (least = least_shown(parts, count));) {
        bool exposed = hidden == 1 || (hidden > 1 && hidden_sum < below);
        if (!exposed && !is_small(*least, below))
            break;
        hidden++;
        hidden_sum += *least;
        *least = NAN;
    }
}

void bc_withhold_flows(double before, double after, double *admissions, double *discharges,
                       int below)
{
    if (is_small(*admissions, below) || is_small(before + *admissions - after, below))
        *admissions = NAN;
    if (is_small(*discharges, below) || isnan(before + *admissions - after))
        *discharges = NAN;
}
