#include "stats/drift.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

/* Week-ahead forecasts made on successive days share most of their future, and one surprise makes
 * them all miss. So a week of them counts as one. */
static double independent_outcomes(const bc_recent_scores *scores)
{
    return fmin(scores->count, 1 + (double)scores->span_days / BC_DRIFT_DAYS_AHEAD);
}

bool bc_drift_in_coverage(const bc_recent_scores *scores)
{
    static const double nominal_miss_rate = 0.1, false_alarm_rate = 0.005;
    if (scores->misses == 0)
        return false;
    double trials = independent_outcomes(scores), misses = trials * scores->misses / scores->count;
    /* P(Binomial(n, p) >= k) = I_p(k, n - k + 1), which also serves for fractions. */
    return gsl_cdf_beta_P(nominal_miss_rate, misses, trials - misses + 1) < false_alarm_rate;
}

bool bc_drift_in_error(const bc_recent_scores *scores)
{
    enum { MIN_OUTCOMES = 4, FACTOR = 2, MIN_EXCESS_BEDS = 2 };
    return independent_outcomes(scores) >= MIN_OUTCOMES &&
           scores->error_beds > FACTOR * scores->naive_error_beds &&
           scores->error_beds >= scores->naive_error_beds + MIN_EXCESS_BEDS;
}
