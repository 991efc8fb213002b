#include "model/stays/weekdays.h"

#include "stats/scalar.h"

enum { LEAST_DAYS = 3 * BC_WEEK };
static const double WEEKDAY_HALF_LIFE = 90;

void bc_weekday_paces(const double *census, const double *entries, int days, double paces[BC_WEEK])
{
    /* Each day's exits, as a share of the last night's census, are averaged by weekday. */
    double sums[BC_WEEK] = {0}, weights[BC_WEEK] = {0}, sum = 0, weight = 0, squares = 0;
    double count = 0, count_squares = 0;
    int seen = 0;
    for (int t = 1; t < days; t++) {
        double share = (census[t - 1] + entries[t] - census[t]) / census[t - 1];
        if (!isfinite(share))
            continue;
        double fade = bc_fade(days - 1 - t, WEEKDAY_HALF_LIFE);
        double w = fade * census[t - 1] / (1 + census[t - 1] / 200);
        sums[t % BC_WEEK] += w * share;
        weights[t % BC_WEEK] += w;
        sum += w * share;
        squares += w * share * share;
        weight += w;
        count += fade;
        count_squares += fade * fade;
        seen++;
    }
    double between = -sum * sum / weight;
    for (int day = 0; day < BC_WEEK; day++) {
        paces[day] = 1;
        between += sums[day] * sums[day] / weights[day];
    }
    if (seen < LEAST_DAYS || !(between > 0) || !(sum > 0))
        return;

    /* James–Stein: keep of the differences what the analysis of variance says is not noise. */
    double within = squares - sum * sum / weight - between;
    double noise = within / fmax(count * count / count_squares - BC_WEEK, 1);
    double kept = fmax(1 - (BC_WEEK + 1) * noise / between, 0), week = 0;
    for (int day = 0; day < BC_WEEK; day++)
        week += paces[day] =
            bc_clamp(1 + kept * (sums[day] / weights[day] * weight / sum - 1), BC_SLOWEST_PACE, 3);
    for (int day = 0; day < BC_WEEK; day++)
        paces[day] *= BC_WEEK / week;
}
