#include "store/runs.h"

#include "hospital/resources.h"
#include "store/sql.h"

#include <math.h>
#include <stdlib.h>

static bool save_header(bc_store *store, const bc_run *run, int64_t *id, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(
        store, "INSERT INTO runs (site, scenario, as_of, level, is_group, created, stale,"
               " stale_days, horizon_days, replications, seed, input_revision, version, settings,"
               " stay_model)"
               " VALUES (?, ?, ?, char(?), ?, strftime('%Y-%m-%dT%H:%M:%SZ', ?, 'unixepoch'),"
               " ?, ?, ?, ?, ?, ?, ?, ?, ?)");
    bc_sql_bind(&sql, "ssdiiliiiillsss", run->site, run->scenario, run->as_of, run->level,
                run->is_group, (int64_t)run->created, run->stale, run->stale_days,
                run->result.horizon_days, run->replications, run->seed, run->input_revision,
                run->version, run->settings, bc_stay_model_names[run->stay_model]);
    bc_sql_next(&sql);
    *id = sqlite3_last_insert_rowid(store->db);
    return bc_sql_finish(&sql, error);
}

static bool save_days(bc_store *store, int64_t id, const bc_result *result, bc_error *error)
{
    static const bc_day_risk no_risk = {NAN, NAN, NAN, NAN};
    bc_sql sql = bc_sql_prepare(store, "INSERT INTO run_days VALUES (?,?,?,?,?,?,?,?,?,?,?)");
    for (int measure = 0; measure < BC_MEASURES; measure++)
        for (int day = 0; result->bands[measure] && day <= result->horizon_days; day++) {
            bc_band band = result->bands[measure][day];
            bc_day_risk risk = measure <= BC_TOTAL ? result->risk[measure].days[day] : no_risk;
            bc_sql_bind(&sql, "liiffffffff", id, measure, day, band.p5, band.p50, band.p95,
                        bc_mean_hundredths(band.mean), risk.beds,
                        bc_chance_millionths(risk.p_over_on), bc_chance_millionths(risk.p_over_by),
                        bc_chance_millionths(risk.p_peak_on));
            bc_sql_next(&sql);
        }
    return bc_sql_finish(&sql, error);
}

static bool save_peaks(bc_store *store, int64_t id, const bc_run *run, bc_error *error)
{
    bc_sql sql =
        bc_sql_prepare(store, "INSERT INTO run_peaks VALUES (?,?,?,?,?,?,?,?,?,?,?,nullif(?, -1))");
    for (int unit = 0; unit <= BC_TOTAL; unit++) {
        if (!bc_unit_is_forecast(run, (bc_class)unit))
            continue;
        const bc_risk *risk = &run->result.risk[unit];
        bc_band peak = risk->peak, day = risk->peak_day;
        bc_sql_bind(&sql, "liffffffffii", id, unit, peak.p5, peak.p50, peak.p95,
                    bc_mean_hundredths(peak.mean), day.p5, day.p50, day.p95,
                    bc_mean_hundredths(day.mean), risk->safe_beds, risk->first_day_over);
        bc_sql_next(&sql);
    }
    return bc_sql_finish(&sql, error);
}

/* Of every `step`th value. Counts are kept exactly, and the rest, which are only drawn, to three
 * figures. */
static char *json_array_of(const double *values, int count, int step)
{
    bc_buffer text = {0};
    bc_buffer_printf(&text, "[");
    for (int i = 0; i < count; i++) {
        double value = values[i * step];
        if (isfinite(value))
            bc_buffer_printf(&text, fabs(value) < 100 ? "%s%.3g" : "%s%.0f", i ? "," : "", value);
        else
            bc_buffer_printf(&text, "%snull", i ? "," : "");
    }
    bc_buffer_printf(&text, "]");
    return bc_buffer_take(&text);
}

static bool save_percentiles(bc_store *store, int64_t id, const bc_result *result, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "INSERT INTO run_percentiles VALUES (?,?,?,?)");
    for (int unit = 0; unit <= BC_TOTAL; unit++)
        for (int i = 0; i < result->percent_count; i++) {
            char *by_day = json_array_of(result->percentiles[unit] + i, result->horizon_days + 1,
                                         result->percent_count);
            bc_sql_bind(&sql, "lifs", id, unit, result->percents[i], by_day);
            bc_sql_next(&sql);
            free(by_day);
        }
    return bc_sql_finish(&sql, error);
}

static bool save_resources(bc_store *store, int64_t id, const bc_run *run, bc_error *error)
{
    int count = 0;
    bc_resource *resources = bc_run_resources(run, &count);
    bc_sql sql = bc_sql_prepare(store, "INSERT INTO run_resources VALUES (?,?,?,?,?)");
    for (int i = 0; i < count; i++) {
        const bc_resource *resource = &resources[i];
        bc_sql_bind(&sql, "lsffi", id, resource->name, resource->amount, resource->per,
                    (int)resource->measure);
        bc_sql_next(&sql);
    }
    free(resources);
    return bc_sql_finish(&sql, error);
}

static bool save_parameters(bc_store *store, int64_t id, const bc_findings *findings,
                            bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "INSERT INTO run_parameters VALUES (?,?,?,?,?,?,?,?,?,?)");
    for (int i = 0; i < findings->parameter_count; i++) {
        const bc_parameter *p = &findings->parameters[i];
        bc_sql_bind(&sql, "lissffffss", id, i, p->part, p->name, p->value, p->low, p->high,
                    p->count, p->source, p->detail);
        bc_sql_next(&sql);
    }
    return bc_sql_finish(&sql, error);
}

static bool save_traces(bc_store *store, int64_t id, const bc_findings *findings, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "INSERT INTO run_traces VALUES (?,?,?,?,?,?)");
    for (int i = 0; i < findings->trace_count; i++) {
        const bc_trace *trace = &findings->traces[i];
        int fitted_count = trace->count; /* unknown values at the end are left off */
        while (fitted_count > 0 && !isfinite(trace->fitted[fitted_count - 1]))
            fitted_count--;
        char *observed = json_array_of(trace->observed, trace->count, 1);
        char *fitted = json_array_of(trace->fitted, fitted_count, 1);
        bc_sql_bind(&sql, "lisiss", id, i, trace->name, trace->first_x, observed, fitted);
        bc_sql_next(&sql);
        free(fitted);
        free(observed);
    }
    return bc_sql_finish(&sql, error);
}

static bool save_warnings(bc_store *store, int64_t id, const bc_strings *warnings, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "INSERT INTO run_warnings VALUES (?,?,?)");
    for (int i = 0; i < warnings->count; i++) {
        bc_sql_bind(&sql, "lis", id, i, warnings->items[i]);
        bc_sql_next(&sql);
    }
    return bc_sql_finish(&sql, error);
}

bool bc_store_save_run(bc_store *store, bc_run *run, bc_error *error)
{
    int64_t id = 0;
    if (!bc_store_begin(store, true, error))
        return false;
    bool ok = save_header(store, run, &id, error) && save_days(store, id, &run->result, error) &&
              save_peaks(store, id, run, error) &&
              save_percentiles(store, id, &run->result, error) &&
              save_resources(store, id, run, error) &&
              save_parameters(store, id, &run->findings, error) &&
              save_traces(store, id, &run->findings, error) &&
              save_warnings(store, id, &run->findings.warnings, error);
    if (!bc_store_end(store, ok, error))
        return false;
    run->id = id;
    return true;
}
