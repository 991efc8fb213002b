#include "fit/arrivals/signal.h"

#include <math.h>
#include <stdlib.h>

/* A reported count above this multiple of its trend is a backlog. */
static const double BACKLOG = 2;

static double fill(double count, const bc_trend *trend, int day, bc_signal_kind kind)
{
    double weekday = trend->weekday[day % BC_WEEK];
    if (kind == BC_SIGNAL_EXACT)
        return isnan(count) ? trend->rate * weekday : count;
    if (kind == BC_SIGNAL_INFERRED || isnan(count))
        return trend->rate;
    return fmin(count / weekday, BACKLOG * trend->rate + 3);
}

bc_signal bc_signal_follow(const double *counts, int days, bc_signal_kind kind, bool with_weekdays)
{
    bc_signal signal = {.days = days,
                        .counts = bc_copy(counts, (size_t)days, sizeof *counts),
                        .trends = bc_trend_follow(counts, days, with_weekdays),
                        .filled = bc_alloc((size_t)days, sizeof *counts)};
    for (int t = 0; t < days; t++)
        signal.filled[t] = fill(counts[t], &signal.trends[t], t, kind);
    bc_signal_set_lag(&signal, 0);
    return signal;
}

void bc_signal_free(bc_signal *signal)
{
    free(signal->counts);
    free(signal->trends);
    free(signal->filled);
    free(signal->flow);
    *signal = (bc_signal){0};
}

void bc_signal_set_lag(bc_signal *signal, double mean_days)
{
    signal->lag = (bc_kernel){.length = 1, .at = {1}};
    signal->lag_days = mean_days;
    if (mean_days > 0) {
        bc_kernel survival = bc_kernel_survival(&(bc_law){BC_WEIBULL, {1, mean_days}});
        signal->lag = bc_kernel_ending(&survival);
    }
    free(signal->flow);
    signal->flow = bc_kernel_filter(&signal->lag, signal->filled, signal->days, signal->filled[0]);
}

void bc_signal_delay(const bc_signal *signal, int today, int days, double *rates)
{
    for (int h = days - 1; h >= 0; h--) {
        double sum = 0;
        for (int j = 0; j < signal->lag.length; j++)
            sum += signal->lag.at[j] *
                   (j <= h ? rates[h - j] : signal->filled[BC_MAX(today + 1 + h - j, 0)]);
        rates[h] = sum;
    }
}

double *bc_signal_entries(const double *census, int days, const double *kept,
                          const double *first_night)
{
    double *entries = bc_alloc((size_t)days, sizeof *entries);
    double old = NAN, per_entry = 0; /* since the last census: who is left, and what 1 a day adds */
    for (int t = 0; t < days; t++) {
        old *= kept[t];
        per_entry = per_entry * kept[t] + first_night[t];
        entries[t] = (census[t] - old) / per_entry;
        if (!isnan(census[t])) {
            old = census[t];
            per_entry = 0;
        }
    }
    return entries;
}
