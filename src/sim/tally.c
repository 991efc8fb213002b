#include "sim/tally.h"

#include "sim/histogram.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { UNITS = BC_TOTAL + 1, ABSENT = -1 };

/* Replications, counted by day. */
typedef struct {
    int over_on[BC_MAX_HORIZON + 1], first_over[BC_MAX_HORIZON + 1], peak_on[BC_MAX_HORIZON + 1];
} risk_counts;

/* A row holds the days of each measure, then each unit's peak, its peak day, and the days of its
 * demand where that is not a measure. All up to the demand have a histogram. */
struct bc_tally {
    int days; /* the as-of day too */
    int measure_at[BC_MEASURES], peak_at, peak_day_at, demand_at[UNITS], row_size;
    bc_beds beds;
    pthread_mutex_t lock;
    bc_histogram *histograms;
    int histogram_count;
    risk_counts risks[UNITS];
};

static int reserve(bc_tally *tally, int size)
{
    tally->row_size += size;
    return tally->row_size - size;
}

bc_tally *bc_tally_new(int horizon_days, const bool measured[BC_MEASURES], const bc_beds *beds)
{
    bc_tally *tally = bc_alloc(1, sizeof *tally);
    tally->days = horizon_days + 1;
    tally->beds = *beds;
    pthread_mutex_init(&tally->lock, NULL);
    for (int measure = 0; measure < BC_MEASURES; measure++)
        tally->measure_at[measure] = measured[measure] ? reserve(tally, tally->days) : ABSENT;
    tally->peak_at = reserve(tally, UNITS);
    tally->peak_day_at = reserve(tally, UNITS);
    tally->histogram_count = tally->row_size;
    tally->histograms = bc_alloc((size_t)tally->histogram_count, sizeof *tally->histograms);
    for (int unit = 0; unit < UNITS; unit++)
        tally->demand_at[unit] = measured[BC_MEASURE_WAITING_WARD] ? reserve(tally, tally->days)
                                                                   : tally->measure_at[unit];
    return tally;
}

void bc_tally_free(bc_tally *tally)
{
    for (int i = 0; i < tally->histogram_count; i++)
        bc_histogram_free(&tally->histograms[i]);
    pthread_mutex_destroy(&tally->lock);
    free(tally->histograms);
    free(tally);
}

size_t bc_tally_row_size(const bc_tally *tally)
{
    return (size_t)tally->row_size;
}

bc_daily bc_tally_daily(const bc_tally *tally, int *row)
{
    bc_daily daily = {0};
    for (int measure = 0; measure < BC_MEASURES; measure++)
        if (tally->measure_at[measure] != ABSENT)
            daily.measures[measure] = row + tally->measure_at[measure];
    return daily;
}

bc_daily bc_tally_demand(const bc_tally *tally, int *row)
{
    bc_daily demand = {0};
    for (int unit = 0; unit < UNITS; unit++)
        demand.measures[unit] = row + tally->demand_at[unit];
    return demand;
}

static int first_peak_day(const int *demand, int days)
{
    int peak = demand[0], peak_day = 0;
    for (int day = 1; day < days; day++) {
        peak_day = demand[day] > peak ? day : peak_day;
        peak = BC_MAX(peak, demand[day]);
    }
    return peak_day;
}

void bc_tally_centre(bc_tally *tally, const int *row)
{
    for (int i = 0; i < tally->peak_at; i++)
        tally->histograms[i].centre = row[i];
    for (int unit = 0; unit < UNITS; unit++) {
        const int *demand = row + tally->demand_at[unit];
        tally->histograms[tally->peak_at + unit].centre =
            demand[first_peak_day(demand, tally->days)];
    }
}

static void count_risks(bc_tally *tally, const int *row, bc_class unit)
{
    risk_counts *counts = &tally->risks[unit];
    counts->peak_on[row[tally->peak_day_at + unit]]++;
    if (!tally->beds.known[unit])
        return;
    const int *demand = row + tally->demand_at[unit], *beds = tally->beds.staffed[unit];
    int first = ABSENT;
    for (int day = tally->days - 1; day >= 0; day--) {
        bool over = demand[day] > beds[day];
        counts->over_on[day] += over;
        first = over ? day : first;
    }
    if (first != ABSENT)
        counts->first_over[first]++;
}

void bc_tally_add(bc_tally *tally, int *rows, int count)
{
    size_t size = bc_tally_row_size(tally);
    for (int *row = rows; row < rows + count * size; row += size)
        for (int unit = 0; unit < UNITS; unit++) {
            const int *demand = row + tally->demand_at[unit];
            int day = first_peak_day(demand, tally->days);
            row[tally->peak_at + unit] = demand[day];
            row[tally->peak_day_at + unit] = day;
        }

    pthread_mutex_lock(&tally->lock);
    for (int i = 0; i < tally->histogram_count; i++)
        bc_histogram_add(&tally->histograms[i], rows + i, count, size);
    for (int i = 0; i < count; i++)
        for (int unit = 0; unit < UNITS; unit++)
            count_risks(tally, rows + i * size, (bc_class)unit);
    pthread_mutex_unlock(&tally->lock);
}

/* The median of the first days over, or -1 if there are none. */
static int median_day(const int *counts, int days)
{
    int total = 0, sum = 0;
    for (int day = 0; day < days; day++)
        total += counts[day];
    for (int day = 0; day < days && total > 0; day++) {
        sum += counts[day];
        if (2 * sum >= total)
            return day;
    }
    return -1;
}

static void report_risk(const bc_tally *tally, bc_class unit, bc_risk *risk)
{
    const bc_histogram *peak = &tally->histograms[tally->peak_at + unit];
    const risk_counts *counts = &tally->risks[unit];
    risk->peak = bc_histogram_band(peak);
    risk->peak_day = bc_histogram_band(&tally->histograms[tally->peak_day_at + unit]);
    risk->safe_beds = bc_histogram_percentile(peak, 90);
    risk->first_day_over = median_day(counts->first_over, tally->days);

    double all = (double)peak->count;
    int over_by = 0;
    for (int day = 0; day < tally->days; day++) {
        over_by += counts->first_over[day];
        risk->days[day] = tally->beds.known[unit]
                              ? (bc_day_risk){tally->beds.staffed[unit][day],
                                              counts->over_on[day] / all, over_by / all, 0}
                              : (bc_day_risk){NAN, NAN, NAN, 0};
        risk->days[day].p_peak_on = counts->peak_on[day] / all;
    }
}

void bc_tally_report(const bc_tally *tally, bc_result *result)
{
    for (int measure = 0; measure < BC_MEASURES; measure++) {
        if (tally->measure_at[measure] == ABSENT)
            continue;
        const bc_histogram *days = tally->histograms + tally->measure_at[measure];
        bc_band *bands = bc_result_add_measure(result, (bc_measure)measure);
        for (int day = 0; day < tally->days; day++)
            bands[day] = bc_histogram_band(&days[day]);
    }
    for (int unit = 0; unit < UNITS; unit++) {
        const bc_histogram *days = tally->histograms + tally->measure_at[unit];
        double *percentile = result->percentiles[unit];
        for (int day = 0; day < tally->days; day++)
            for (int i = 0; i < result->percent_count; i++)
                *percentile++ = bc_histogram_percentile(&days[day], result->percents[i]);
        report_risk(tally, (bc_class)unit, &result->risk[unit]);
    }
}
