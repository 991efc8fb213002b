/* How much faster or slower patients leave a unit on each day of the week. */
#pragma once

#include "model/arrivals/trend.h"

/* `entries` are those who came in each day and were there that night. The paces have a mean of 1,
 * are indexed by the day modulo 7, and are all 1 unless the pattern stands out from the noise. */
void bc_weekday_paces(const double *census, const double *entries, int days, double paces[BC_WEEK]);
