#include "stats/score.h"

#include "base/memory.h"

#include <gsl/gsl_sort.h>
#include <math.h>

enum { NAIVE_DAYS = 120 };

static double pinball(double quantile, double level, double outcome)
{
    return ((outcome < quantile) - level) * (quantile - outcome);
}

double bc_score_interval(bc_quantiles forecast, double outcome)
{
    return 2.0 / 3 *
           (pinball(forecast.p5, 0.05, outcome) + pinball(forecast.p50, 0.5, outcome) +
            pinball(forecast.p95, 0.95, outcome));
}

bc_quantiles bc_score_naive(const double *census, int today, int ahead)
{
    double changes[NAIVE_DAYS], latest = NAN;
    int count = 0, first = BC_MAX(today - NAIVE_DAYS + 1, 0);
    for (int t = first; t <= today; t++) {
        latest = isnan(census[t]) ? latest : census[t];
        if (t - ahead >= first && !isnan(census[t] - census[t - ahead]))
            changes[count++] = fabs(log1p(census[t]) - log1p(census[t - ahead]));
    }
    gsl_sort(changes, 1, (size_t)count);
    double spread = count ? changes[(int)(0.9 * (count - 1))] : 1;
    double low = rint(expm1(log1p(latest) - spread));
    return (bc_quantiles){low < 0 ? 0 : low, latest, rint(expm1(log1p(latest) + spread))};
}
