#include "fit/stays/exits.h"

#include "stats/scalar.h"

enum { LEAST_DAYS = 3 * BC_WEEK };
static const double EXITS_HALF_LIFE = 90;
/* The scatter that is assumed, the days that this is worth, and the most that is believed. */
static const double USUAL_SCATTER = 0.2;
static const double USUAL_SCATTER_DAYS = 3;
static const double MOST_SCATTER = 0.6;

static double exits_on(const bc_exits *exits, int day)
{
    return exits->census[day - 1] + exits->entries[day] - exits->census[day];
}

void bc_exits_weekday_paces(const bc_exits *exits, double paces[BC_WEEK])
{
    const double *census = exits->census;
    int days = exits->days;
    /* Each day's exits, as a share of the last night's census, are averaged by weekday. */
    double sums[BC_WEEK] = {0}, weights[BC_WEEK] = {0}, sum = 0, weight = 0, squares = 0;
    double count = 0, count_squares = 0;
    int seen = 0;
    for (int t = 1; t < days; t++) {
        double share = exits_on(exits, t) / census[t - 1];
        if (!isfinite(share))
            continue;
        double fade = bc_fade(days - 1 - t, EXITS_HALF_LIFE);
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

/* Each day is held against the week around it, so that slower changes do not count. */
double bc_exits_scatter(const bc_exits *exits, const double paces[BC_WEEK])
{
    double excess = USUAL_SCATTER_DAYS * bc_square(USUAL_SCATTER), weight = USUAL_SCATTER_DAYS;
    for (int t = 1 + BC_WEEK / 2; t + BC_WEEK / 2 < exits->days; t++) {
        double week = 0, beds = 0;
        for (int day = t - BC_WEEK / 2; day <= t + BC_WEEK / 2; day++) {
            week += exits_on(exits, day);
            beds += exits->census[day - 1] * paces[day % BC_WEEK];
        }
        double due = week / beds * exits->census[t - 1] * paces[t % BC_WEEK];
        if (!(due > 0 && due < INFINITY))
            continue;
        double chance = due + (exits->entries_counted ? 0 : exits->entries[t]);
        double square = bc_square(exits_on(exits, t) - due) * BC_WEEK / (BC_WEEK - 1);
        /* A day tells little where chance is large beside any likely scatter. */
        double likely = bc_square(2 * USUAL_SCATTER * due);
        double w =
            bc_fade(exits->days - 1 - t, EXITS_HALF_LIFE) * bc_square(likely / (likely + chance));
        excess += w * (fmin(square, 9 * (likely + chance)) - chance) / (due * due);
        weight += w;
    }
    return sqrt(bc_clamp(excess / weight, 0, bc_square(MOST_SCATTER)));
}
