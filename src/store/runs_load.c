/* People can edit the database, so each query keeps to rows that fit the run's arrays. */
#include "store/runs.h"

#include "hospital/outlook.h"
#include "store/sql.h"

#include <inttypes.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bc_sql select_of_run(bc_store *store, const bc_run *run, const char *text)
{
    bc_sql sql = bc_sql_prepare(store, text);
    bc_sql_bind(&sql, "l", run->id);
    return sql;
}

static bool load_header(bc_store *store, bc_run *run, int *horizon_days, bc_error *error)
{
    bc_sql sql = select_of_run(
        store, run,
        "SELECT site, scenario, as_of, level, is_group, strftime('%s', created), stale, stale_days,"
        " version, settings, seed, input_revision, replications, horizon_days, stay_model"
        " FROM runs WHERE run_id = ?");
    bool found = bc_sql_next(&sql);
    if (found) {
        run->site = bc_strdup(bc_sql_text(&sql, 0));
        run->scenario = bc_strdup(bc_sql_text(&sql, 1));
        run->as_of = bc_sql_day(&sql, 2);
        run->level = bc_sql_text(&sql, 3)[0];
        run->is_group = bc_sql_int(&sql, 4);
        run->created = (time_t)bc_sql_int(&sql, 5);
        run->stale = bc_sql_int(&sql, 6);
        run->stale_days = (int)bc_sql_int(&sql, 7);
        run->version = bc_strdup(bc_sql_text(&sql, 8));
        run->settings = bc_strdup(bc_sql_text(&sql, 9));
        run->seed = bc_sql_int(&sql, 10);
        run->input_revision = bc_sql_int(&sql, 11);
        run->replications = (int)bc_sql_int(&sql, 12);
        *horizon_days = (int)bc_sql_int(&sql, 13);
        for (bc_stay_model model = BC_STAY_MODEL_NONE + 1; model < BC_STAY_MODELS; model++)
            if (strcmp(bc_sql_text(&sql, 14), bc_stay_model_names[model]) == 0)
                run->stay_model = model;
    }
    if (!bc_sql_finish(&sql, error))
        return false;
    if (!found)
        return bc_fail(error, BC_USAGE, "there is no run %" PRId64 "; `bedcast runs` lists them",
                       run->id);
    if (*horizon_days < 1 || *horizon_days > BC_MAX_HORIZON || run->as_of == BC_NO_DAY)
        return bc_fail(error, BC_FAILED, "%s: run %" PRId64 " is damaged", store->path, run->id);
    return true;
}

/* Sizes the result by the percentiles that the run has. */
static bool init_result(bc_store *store, bc_run *run, int horizon_days, bc_error *error)
{
    double *percents = NULL;
    int count = 0;
    bc_sql sql = select_of_run(store, run,
                               "SELECT percent FROM run_percentiles"
                               " WHERE run_id = ? AND measure = 0 ORDER BY percent");
    while (bc_sql_next(&sql))
        *BC_APPEND(percents, count) = bc_sql_number(&sql, 0);
    bc_result_init(&run->result, horizon_days, percents, count);
    free(percents);
    return bc_sql_finish(&sql, error);
}

static bc_band band_at(bc_sql *sql, int column)
{
    return (bc_band){bc_sql_number(sql, column), bc_sql_number(sql, column + 1),
                     bc_sql_number(sql, column + 2), bc_sql_number(sql, column + 3) / 100};
}

static bool load_days(bc_store *store, bc_run *run, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(
        store, "SELECT measure, day, p5, p50, p95, mean_hundredths, beds, over_on_millionths,"
               " over_by_millionths, peak_on_millionths FROM run_days"
               " WHERE run_id = ? AND measure BETWEEN 0 AND ? AND day BETWEEN 0 AND ?");
    bc_sql_bind(&sql, "lii", run->id, BC_MEASURES - 1, run->result.horizon_days);
    while (bc_sql_next(&sql)) {
        int64_t measure = bc_sql_int(&sql, 0), day = bc_sql_int(&sql, 1);
        bc_result_add_measure(&run->result, (bc_measure)measure)[day] = band_at(&sql, 2);
        if (measure <= BC_TOTAL)
            run->result.risk[measure].days[day] =
                (bc_day_risk){bc_sql_number(&sql, 6), bc_sql_number(&sql, 7) / 1e6,
                              bc_sql_number(&sql, 8) / 1e6, bc_sql_number(&sql, 9) / 1e6};
    }
    return bc_sql_finish(&sql, error);
}

static bool load_peaks(bc_store *store, bc_run *run, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(
        store, "SELECT measure, p5, p50, p95, mean_hundredths, day_p5, day_p50, day_p95,"
               " day_mean_hundredths, safe_beds, coalesce(first_day_over, -1) AS first"
               " FROM run_peaks WHERE run_id = ? AND measure BETWEEN 0 AND 2 AND first <= ?");
    bc_sql_bind(&sql, "li", run->id, run->result.horizon_days);
    while (bc_sql_next(&sql)) {
        bc_risk *risk = &run->result.risk[bc_sql_int(&sql, 0)];
        risk->peak = band_at(&sql, 1);
        risk->peak_day = band_at(&sql, 5);
        risk->safe_beds = (int)bc_sql_int(&sql, 9);
        risk->first_day_over = (int)bc_sql_int(&sql, 10);
    }
    return bc_sql_finish(&sql, error);
}

static json_t *array_at(bc_sql *sql, int column)
{
    return json_loads(bc_sql_text(sql, column), JSON_DECODE_INT_AS_REAL, NULL);
}

/* Into every `step`th place. Takes over `array`. */
static void read_array(json_t *array, double *values, int count, int step)
{
    for (int i = 0; i < count; i++) {
        const json_t *value = json_array_get(array, (size_t)i);
        values[i * step] = json_is_number(value) ? json_number_value(value) : NAN;
    }
    json_decref(array);
}

static bool load_percentiles(bc_store *store, bc_run *run, bc_error *error)
{
    bc_result *result = &run->result;
    bc_sql sql = bc_sql_prepare(store, "SELECT by_day FROM run_percentiles"
                                       " WHERE run_id = ? AND measure = ? ORDER BY percent");
    for (int unit = 0; unit <= BC_TOTAL; unit++) {
        bc_sql_bind(&sql, "li", run->id, unit);
        for (int i = 0; i < result->percent_count && bc_sql_next(&sql); i++)
            read_array(array_at(&sql, 0), result->percentiles[unit] + i, result->horizon_days + 1,
                       result->percent_count);
    }
    return bc_sql_finish(&sql, error);
}

static bool load_parameters(bc_store *store, bc_run *run, bc_error *error)
{
    bc_sql sql = select_of_run(store, run,
                               "SELECT part, name, value, source, low, high, count, detail"
                               " FROM run_parameters WHERE run_id = ? ORDER BY position");
    while (bc_sql_next(&sql)) {
        bc_parameter *parameter =
            bc_findings_add(&run->findings, bc_sql_text(&sql, 0), bc_sql_text(&sql, 1),
                            bc_sql_number(&sql, 2), bc_sql_text(&sql, 3));
        parameter->low = bc_sql_number(&sql, 4);
        parameter->high = bc_sql_number(&sql, 5);
        parameter->count = bc_sql_number(&sql, 6);
        bc_parameter_describe(parameter, "%s", bc_sql_text(&sql, 7));
    }
    return bc_sql_finish(&sql, error);
}

static bool load_traces(bc_store *store, bc_run *run, bc_error *error)
{
    bc_sql sql = select_of_run(store, run,
                               "SELECT name, first_x, observed, fitted FROM run_traces"
                               " WHERE run_id = ? ORDER BY position");
    while (bc_sql_next(&sql)) {
        json_t *observed = array_at(&sql, 2);
        bc_trace *trace =
            bc_findings_add_trace(&run->findings, bc_sql_text(&sql, 0), (int)bc_sql_int(&sql, 1),
                                  (int)json_array_size(observed));
        read_array(observed, trace->observed, trace->count, 1);
        read_array(array_at(&sql, 3), trace->fitted, trace->count, 1);
    }
    return bc_sql_finish(&sql, error);
}

static bool load_warnings(bc_store *store, bc_run *run, bc_error *error)
{
    bc_sql sql = select_of_run(
        store, run, "SELECT warning FROM run_warnings WHERE run_id = ? ORDER BY position");
    while (bc_sql_next(&sql))
        bc_strings_add(&run->findings.warnings, "%s", bc_sql_text(&sql, 0));
    return bc_sql_finish(&sql, error);
}

bool bc_store_load_run(bc_store *store, int64_t id, bc_run *run, bc_error *error)
{
    int horizon_days = 0;
    *run = (bc_run){.id = id};
    if (!bc_store_begin(store, false, error))
        return false;
    bool ok = load_header(store, run, &horizon_days, error) &&
              init_result(store, run, horizon_days, error) && load_days(store, run, error) &&
              load_peaks(store, run, error) && load_percentiles(store, run, error) &&
              load_parameters(store, run, error) && load_traces(store, run, error) &&
              load_warnings(store, run, error);
    if (bc_store_end(store, ok, error))
        return true;
    bc_run_free(run);
    return false;
}
