/* A unit's share is its usual one for the weekday, times one plus a stray that fades. How far it
 * strays and for how long is chosen by the likelihood of a Kalman filter, so a steady unit gets no
 * stray at all, and one with a season of its own follows it. */
#include "network/shares.h"

#include "stats/scalar.h"

#include <stdlib.h>

static const double MEMORIES[] = {0.3, 0.8, 0.95, 0.985}, SDS[] = {0.06, 0.12, 0.2, 0.35, 0.6};
/* In log likelihood, for a stray to be believed: Akaike's, for its two parameters. */
static const double STRAY_COST = 2;
enum { FILTER_DAYS = 364 };

/* One unit's admissions beside its stream's, from the day that it opened. */
typedef struct {
    const float *own;
    const double *all;
    int first, end;
    int first_weekday; /* of day 0 */
    double shares[BC_WEEKDAYS];
    double count; /* weighted */
} series;

typedef struct {
    bc_stray stray;
    double today; /* where it stands */
    double log_likelihood;
} filtered;

static void find_usual_shares(series *s, const double *weights, bool weekdays)
{
    double observed[BC_WEEKDAYS] = {0}, expected[BC_WEEKDAYS] = {0}, all = 0;
    for (int t = s->first; t < s->end; t++) {
        int weekday = (s->first_weekday + t) % BC_WEEKDAYS;
        observed[weekday] += weights[t] * s->own[t];
        expected[weekday] += weights[t] * s->all[t];
        s->count += weights[t] * s->own[t];
        all += weights[t] * s->all[t];
    }
    double share = all > 0 ? s->count / all : 0;
    for (int weekday = 0; weekday < BC_WEEKDAYS; weekday++)
        expected[weekday] *= share;
    bc_weekday_factors(observed, expected, s->shares);
    for (int weekday = 0; weekday < BC_WEEKDAYS; weekday++)
        s->shares[weekday] = share * (weekdays ? s->shares[weekday] : 1);
}

/* A day's count is binomial, given the stream's. */
static filtered filter(const series *s, double sd, double memory)
{
    double level = 0, variance = sd * sd, squares = 0, log_scale = 0, scale = 1;
    for (int t = BC_MAX(s->first, s->end - FILTER_DAYS); t < s->end; t++) {
        level *= memory;
        variance = sd * sd + (variance - sd * sd) * memory * memory;
        double share = s->shares[(s->first_weekday + t) % BC_WEEKDAYS], usual = share * s->all[t];
        if (!(usual > 0))
            continue;
        double noise = usual * BC_MAX(1 + level, 0.2) * BC_MAX(1 - share, 0.05);
        double spread = usual * usual * variance + noise, error = s->own[t] - usual * (1 + level);
        double gain = usual * variance / spread;
        level += gain * error;
        variance *= 1 - gain * usual;
        squares += error * error / spread;
        scale *= spread;
        if (scale > 1e100 || scale < 1e-100) { /* saves a logarithm a day */
            log_scale += log(scale);
            scale = 1;
        }
    }
    return (filtered){{sd, sqrt(variance), memory}, level, -(squares + log_scale + log(scale)) / 2};
}

static filtered choose_stray(const series *s)
{
    filtered best = filter(s, 0, 0);
    best.log_likelihood += STRAY_COST;
    for (size_t i = 0; i < BC_COUNT(MEMORIES) * BC_COUNT(SDS); i++) {
        filtered trial = filter(s, SDS[i % BC_COUNT(SDS)], MEMORIES[i / BC_COUNT(SDS)]);
        best = trial.log_likelihood > best.log_likelihood ? trial : best;
    }
    /* With no stray, what is left is the error in the usual share itself, which lasts. */
    if (best.stray.sd == 0) {
        double sd = fmin(sqrt(0.5 / s->count), SDS[BC_COUNT(SDS) - 1]);
        best.stray = (bc_stray){sd, sd, 1};
    }
    return best;
}

void bc_shares_fit(const bc_traffic *traffic, int stream, bool weekdays, int horizon_days,
                   bc_network *network)
{
    double *all = bc_alloc((size_t)traffic->days, sizeof *all), sums[BC_MAX_HORIZON] = {0};
    double *usual = bc_alloc((size_t)network->unit_count, sizeof *usual), usual_sum = 0;
    for (int unit = 0; unit < network->unit_count; unit++)
        for (int t = 0; t < traffic->days; t++)
            all[t] += bc_traffic_admissions(traffic, stream, unit)[t];
    for (int unit = 0; unit < network->unit_count; unit++) {
        series s = {bc_traffic_admissions(traffic, stream, unit), all,
                    traffic->units[unit].first_day, traffic->days,
                    .first_weekday = bc_date_weekday(traffic->first_day)};
        if (traffic->units[unit].gone)
            continue;
        find_usual_shares(&s, traffic->weights, weekdays);
        /* For a day on which the stream has had nobody, or a stream that has had nobody lately. */
        usual_sum += usual[unit] = s.count + (traffic->site->units[unit].class == BC_WARD) * 1e-9;
        if (s.count == 0)
            continue;
        filtered found = choose_stray(&s);
        network->units[unit].stray = found.stray;
        for (int day = 0; day < horizon_days; day++) {
            found.today *= found.stray.memory;
            sums[day] += network->units[unit].admitted[day] =
                s.shares[(s.first_weekday + s.end + day) % BC_WEEKDAYS] *
                fmax(1 + found.today, 0.02);
        }
    }
    for (int unit = 0; usual_sum > 0 && unit < network->unit_count; unit++)
        for (int day = 0; day < horizon_days; day++) {
            double *share = &network->units[unit].admitted[day];
            *share = sums[day] > 0 ? *share / sums[day] : usual[unit] / usual_sum;
        }
    free(usual);
    free(all);
}
