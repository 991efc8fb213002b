#include "model/result.h"

#include <stdlib.h>

const char *const bc_measure_names[] = {
    "ward",   "icu",          "total",       "admissions",    "discharges",
    "deaths", "waiting_ward", "waiting_icu", "diverted_ward", "diverted_icu"};

void bc_result_init(bc_result *result, int horizon_days, const double *percents, int percent_count)
{
    size_t days = (size_t)horizon_days + 1;
    *result = (bc_result){.horizon_days = horizon_days,
                          .percents = bc_copy(percents, (size_t)percent_count, sizeof *percents),
                          .percent_count = percent_count};
    for (int unit = 0; unit <= BC_TOTAL; unit++) {
        bc_result_add_measure(result, (bc_measure)unit);
        result->percentiles[unit] = bc_alloc(days * percent_count, sizeof(double));
        result->risk[unit].days = bc_alloc(days, sizeof(bc_day_risk));
    }
}

bc_band *bc_result_add_measure(bc_result *result, bc_measure measure)
{
    if (!result->bands[measure])
        result->bands[measure] = bc_alloc((size_t)result->horizon_days + 1, sizeof(bc_band));
    return result->bands[measure];
}

void bc_result_free(bc_result *result)
{
    for (int measure = 0; measure < BC_MEASURES; measure++)
        free(result->bands[measure]);
    for (int unit = 0; unit <= BC_TOTAL; unit++) {
        free(result->percentiles[unit]);
        free(result->risk[unit].days);
    }
    free(result->percents);
    *result = (bc_result){0};
}
