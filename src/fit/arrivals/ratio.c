#include "fit/arrivals/ratio.h"

#include "base/memory.h"
#include "fit/tuning.h"
#include "stats/scalar.h"

/* A gamma posterior, discounted so that the variance of its log grows by step_sd^2 a day. */
bc_ratio *bc_ratio_follow(const double *counts, const double *flow, int days, double first,
                          double step_sd)
{
    bc_ratio *ratios = bc_alloc((size_t)days, sizeof *ratios);
    double events = 1, exposure = 1 / first;
    for (int t = 0; t < days; t++) {
        double discount = 1 / (1 + events * step_sd * step_sd);
        events *= discount;
        exposure *= discount;

        if (counts[t] >= 0) {
            double expected = flow[t] * events / exposure;
            double worth = 1 / (1 + bc_square(DAY_CV) * fmax(expected, counts[t]));

            events += worth * counts[t];
            exposure += worth * flow[t];
        }
        ratios[t] = (bc_ratio){events / exposure, fmin(1 / sqrt(events), 1)};
    }
    return ratios;
}
