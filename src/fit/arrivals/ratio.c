#include "fit/arrivals/ratio.h"

#include "base/memory.h"
#include "stats/scalar.h"

static const double RATIO_CV = 0.15; /* a day's scatter beyond Poisson's */

/* A gamma posterior, discounted so that the variance of its log grows by step_sd^2 a day. */
bc_ratio *bc_ratio_follow(const double *counts, const double *flow, int days, double first,
                          double step_sd)
{
    bc_ratio *ratios = bc_alloc((size_t)days, sizeof *ratios);
    double events = 1, exposure = 1 / first, evidence = 0, fade = bc_fade(1, 60);
    for (int t = 0; t < days; t++) {
        double discount = 1 / (1 + events * step_sd * step_sd);
        events *= discount;
        exposure *= discount;
        evidence *= fade;
        if (counts[t] >= 0) {
            double expected = flow[t] * events / exposure;
            double worth = 1 / (1 + bc_square(RATIO_CV) * fmax(expected, counts[t]));
            /* Square roots steady a Poisson count's variance at a quarter. */
            evidence -= 2 * worth * bc_square(sqrt(counts[t]) - sqrt(expected));
            events += worth * counts[t];
            exposure += worth * flow[t];
        }
        ratios[t] = (bc_ratio){events / exposure, fmin(1 / sqrt(events), 1), evidence};
    }
    return ratios;
}
