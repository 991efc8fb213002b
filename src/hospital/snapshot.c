#include "hospital/snapshot.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const bc_class_names[] = {"ward", "icu", "total"};
const char *const bc_series_names[] = {
    "ward",           "icu",        "hospitalized",   "admissions",
    "icu_admissions", "discharges", "icu_discharges", "cases"};

bc_snapshot *bc_snapshot_new(const char *site, bc_day first_day, bc_day as_of)
{
    assert(first_day <= as_of && as_of != BC_NO_DAY);
    bc_snapshot *snapshot = bc_alloc(1, sizeof *snapshot);
    snapshot->site = bc_strdup(site);
    snapshot->first_day = first_day;
    snapshot->as_of = as_of;
    snapshot->days = as_of - first_day + 1;
    for (int s = 0; s < BC_SERIES_COUNT; s++) {
        snapshot->series[s] = bc_alloc((size_t)snapshot->days, sizeof(double));
        for (int t = 0; t < snapshot->days; t++)
            snapshot->series[s][t] = NAN;
    }
    return snapshot;
}

void bc_snapshot_free(bc_snapshot *snapshot)
{
    if (!snapshot)
        return;
    for (int s = 0; s < BC_SERIES_COUNT; s++)
        free(snapshot->series[s]);
    bc_strings_free(&snapshot->covariate_names);
    free(snapshot->covariates);
    free(snapshot->visits);
    free(snapshot->stays);
    free(snapshot->site);
    free(snapshot);
}

static void add_on(bc_snapshot *snapshot, bc_series series, bc_day day, int change)
{
    if (day <= snapshot->as_of)
        snapshot->series[series][day - snapshot->first_day] += change;
}

void bc_snapshot_count_patients(bc_snapshot *snapshot)
{
    if (snapshot->stay_count == 0)
        return;
    int first = bc_stay_visits(snapshot, snapshot->stays)->start - snapshot->first_day;
    assert(first >= 0);
    for (int s = 0; s < BC_SERIES_CASES; s++)
        for (int t = first; t < snapshot->days; t++)
            snapshot->series[s][t] = 0;

    for (const bc_stay *stay = snapshot->stays; stay < snapshot->stays + snapshot->stay_count;
         stay++) {
        const bc_visit *visit = bc_stay_visits(snapshot, stay);
        const bc_visit *last = bc_stay_last_visit(snapshot, stay);
        add_on(snapshot, BC_SERIES_ADMISSIONS, visit->start, 1);
        add_on(snapshot, BC_SERIES_DISCHARGES, last->end, 1);
        for (; visit <= last; visit++)
            if (visit->unit == BC_ICU) {
                add_on(snapshot, BC_SERIES_ICU_ADMISSIONS, visit->start, 1);
                add_on(snapshot, BC_SERIES_ICU_DISCHARGES, visit->end, 1);
            }
    }
    double **series = snapshot->series, total = 0, icu = 0;
    for (int t = first; t < snapshot->days; t++) {
        total += series[BC_SERIES_ADMISSIONS][t] - series[BC_SERIES_DISCHARGES][t];
        icu += series[BC_SERIES_ICU_ADMISSIONS][t] - series[BC_SERIES_ICU_DISCHARGES][t];
        series[BC_SERIES_HOSPITALIZED][t] = total;
        series[BC_SERIES_ICU][t] = icu;
        series[BC_SERIES_WARD][t] = total - icu;
    }
}

static void cut_patients(bc_snapshot *cut, const bc_snapshot *history)
{
    int count = 0;
    while (count < history->stay_count &&
           bc_stay_visits(history, &history->stays[count])->start <= cut->as_of)
        count++;
    cut->stay_count = count;
    cut->stays = bc_copy(history->stays, (size_t)count, sizeof *cut->stays);
    cut->visits = bc_alloc((size_t)history->visit_count, sizeof *cut->visits);
    for (bc_stay *stay = cut->stays; stay < cut->stays + count; stay++) {
        const bc_visit *visit = bc_stay_visits(history, stay), *end = visit + stay->visit_count;
        stay->first_visit = cut->visit_count;
        for (; visit < end && visit->start <= cut->as_of; visit++)
            cut->visits[cut->visit_count++] = *visit;
        stay->visit_count = cut->visit_count - stay->first_visit;
        bc_visit *last = &cut->visits[cut->visit_count - 1];
        if (last->end > cut->as_of) {
            last->end = BC_NO_DAY;
            stay->outcome = BC_OUTCOME_UNKNOWN;
        }
    }
    const bc_strings *names = &history->covariate_names;
    for (int i = 0; i < names->count; i++)
        bc_strings_add(&cut->covariate_names, "%s", names->items[i]);
    cut->covariates = bc_copy(history->covariates, (size_t)count * names->count, sizeof(float));
}

static void complete_census(bc_snapshot *snapshot)
{
    double *ward = snapshot->series[BC_SERIES_WARD], *icu = snapshot->series[BC_SERIES_ICU];
    double *total = snapshot->series[BC_SERIES_HOSPITALIZED];
    for (int t = 0; t < snapshot->days; t++) {
        if (isnan(total[t]))
            total[t] = ward[t] + icu[t];
        else if (isnan(ward[t]) && total[t] >= icu[t])
            ward[t] = total[t] - icu[t];
        else if (isnan(icu[t]) && total[t] >= ward[t])
            icu[t] = total[t] - ward[t];
    }
}

bc_snapshot *bc_snapshot_cut(const bc_snapshot *history, bc_day as_of)
{
    bc_snapshot *cut = bc_snapshot_new(history->site, history->first_day, as_of);
    for (int s = 0; s < BC_SERIES_COUNT; s++)
        memcpy(cut->series[s], history->series[s],
               (size_t)BC_MIN(cut->days, history->days) * sizeof(double));
    cut_patients(cut, history);
    bc_snapshot_count_patients(cut);
    complete_census(cut);
    return cut;
}

bool bc_snapshot_has(const bc_snapshot *snapshot, bc_series series)
{
    for (int t = snapshot->days - 1; t >= 0; t--)
        if (!isnan(snapshot->series[series][t]))
            return true;
    return false;
}
