#include "sim/graph/quantiles.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

static double middle_of_slice(int index)
{
    return (index + 0.5) / BC_QUANTILES;
}

static double exponential_quantile(int index)
{
    return -log(1 - middle_of_slice(index));
}

void bc_quantiles_exponential(float quantiles[BC_QUANTILES])
{
    for (int i = 0; i < BC_QUANTILES; i++)
        quantiles[i] = (float)exponential_quantile(i);
}

void bc_quantiles_normal(float quantiles[BC_QUANTILES])
{
    for (int i = 0; i < BC_QUANTILES / 2; i++) {
        quantiles[i] = (float)gsl_cdf_ugaussian_Pinv(middle_of_slice(i));
        quantiles[BC_QUANTILES - 1 - i] = -quantiles[i];
    }
}

void bc_quantiles_time_of_day(const double hour_shares[BC_HOURS], uint16_t quantiles[BC_QUANTILES])
{
    double total = 0, before = 0;
    for (int hour = 0; hour < BC_HOURS; hour++)
        total += hour_shares[hour];
    int i = 0;
    for (int hour = 0; hour < BC_HOURS; hour++) {
        double share = total > 0 ? hour_shares[hour] / total : 1.0 / BC_HOURS;
        for (; i < BC_QUANTILES && middle_of_slice(i) < before + share; i++) {
            double hours = hour + (middle_of_slice(i) - before) / share;
            quantiles[i] = (uint16_t)(hours / BC_HOURS * BC_DAY);
        }
        before += share;
    }
}

bc_hazard_table bc_hazard_table_new(const bc_law *law, double most_hazard)
{
    double last_root = sqrt(most_hazard + exponential_quantile(BC_QUANTILES - 1));
    int size = (int)(last_root * BC_HAZARD_STEPS) + 3;
    bc_hazard_table table = {bc_alloc((size_t)size, sizeof *table.days)};
    for (int i = 0; i < size; i++) {
        double root = (double)i / BC_HAZARD_STEPS;
        table.days[i] = fmin(bc_law_days_at_hazard(law, root * root), 1e9);
    }
    return table;
}

void bc_hazard_table_free(bc_hazard_table *table)
{
    free(table->days);
}
