#include "history/region.h"

#include "history/batches.h"
#include "history/history.h"

#include <math.h>
#include <stdlib.h>

/* A day is unknown unless the sites that report it usually make up this share of the sum. */
static const double LEAST_SHARE = 0.5;

static const bc_series summed[] = {BC_SERIES_ADMISSIONS, BC_SERIES_CASES, BC_SERIES_HOSPITALIZED};

typedef struct {
    bc_day first_day;
    int days;
    bool from_rows;
    double *series[BC_COUNT(summed)];
} member;

struct bc_region {
    member *members;
    int count;
};

bc_region *bc_region_new(void)
{
    return bc_alloc(1, sizeof(bc_region));
}

void bc_region_free(bc_region *region)
{
    if (!region)
        return;
    for (int i = 0; i < region->count; i++)
        for (size_t s = 0; s < BC_COUNT(summed); s++)
            free(region->members[i].series[s]);
    free(region->members);
    free(region);
}

void bc_region_add(bc_region *region, const bc_snapshot *history)
{
    bc_snapshot *counted = bc_snapshot_cut(history, history->as_of);
    member *added = BC_APPEND(region->members, region->count);
    *added = (member){counted->first_day, counted->days, counted->stay_count > 0, {0}};
    for (size_t s = 0; s < BC_COUNT(summed); s++)
        added->series[s] = bc_copy(counted->series[summed[s]], (size_t)added->days, sizeof(double));
    bc_snapshot_free(counted);
}

/* How many of a member's days were known at `as_of`. Patient rows do not say whether quiet days
 * at their end had no admissions or no export, so those days do not count. */
static int days_known(const member *site, bc_series series, bc_day as_of)
{
    int days = BC_MIN(site->days, as_of - site->first_day + 1);
    while (site->from_rows && series != BC_SERIES_CASES && days > 0 &&
           !(site->series[0][days - 1] > 0))
        days--;
    return days;
}

static void sum_series(const bc_region *region, size_t s, bc_snapshot *total)
{
    double sum[BC_HISTORY_DAYS] = {0}, share[BC_HISTORY_DAYS] = {0}, whole = 0;
    int sites = 0;
    for (const member *site = region->members; site < region->members + region->count; site++) {
        double values[BC_HISTORY_DAYS], size = 0;
        int shift = total->first_day - site->first_day, known = 0;
        int end = days_known(site, summed[s], total->as_of);
        for (int t = 0; t < BC_HISTORY_DAYS; t++)
            values[t] = t + shift >= 0 && t + shift < end ? site->series[s][t + shift] : NAN;
        if (summed[s] == BC_SERIES_CASES || (summed[s] == BC_SERIES_ADMISSIONS && !site->from_rows))
            bc_batches_spread(values, BC_HISTORY_DAYS);
        for (int t = 0; t < BC_HISTORY_DAYS; t++)
            if (values[t] >= 0) {
                size += values[t];
                known++;
            }
        if (size == 0)
            continue;
        sites++;
        whole += size /= known;
        for (int t = 0; t < BC_HISTORY_DAYS; t++)
            if (values[t] >= 0) {
                sum[t] += values[t];
                share[t] += size;
            }
    }
    for (int t = 0; sites > 1 && t < BC_HISTORY_DAYS; t++)
        if (share[t] >= LEAST_SHARE * whole)
            total->series[summed[s]][t] = sum[t] * whole / share[t];
}

bc_snapshot *bc_region_snapshot(const bc_region *region, bc_day as_of)
{
    bc_snapshot *total = bc_snapshot_new("all sites", as_of - BC_HISTORY_DAYS + 1, as_of);
    for (size_t s = 0; s < BC_COUNT(summed); s++)
        sum_series(region, s, total);
    return total;
}
