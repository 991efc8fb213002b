/* People can edit the database, so each query keeps to rows that fit the run's arrays. */
#include "store/runs_result.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { DAYS, PEAK, PERCENTILES, ROOM, QUERIES };

/* Each takes the run, the measure and the horizon. */
static const char *const queries[QUERIES] = {
    [DAYS] = "SELECT day, p5, p50, p95, mean_hundredths, beds, over_on_millionths,"
             " over_by_millionths, peak_on_millionths FROM run_days"
             " WHERE run_id = ? AND measure = ? AND day BETWEEN 0 AND ?",
    [PEAK] = "SELECT p5, p50, p95, mean_hundredths, day_p5, day_p50, day_p95, day_mean_hundredths,"
             " safe_beds, coalesce(first_day_over, -1) AS first FROM run_peaks"
             " WHERE run_id = ?1 AND measure = ?2 AND first <= ?3 AND day_p50 BETWEEN 0 AND ?3",
    [PERCENTILES] = "SELECT by_day, ?3 FROM run_percentiles"
                    " WHERE run_id = ?1 AND measure = ?2 ORDER BY percent",
    [ROOM] = "SELECT day, booked, extra FROM run_room"
             " WHERE run_id = ? AND measure = ? AND day BETWEEN 1 AND ?",
};

typedef struct {
    int64_t id;
    bc_result *result;
    bc_sql select[QUERIES];
} loading;

static bc_sql *ask(loading *from, int query, int measure)
{
    bc_sql_bind(&from->select[query], "lii", from->id, measure, from->result->horizon_days);
    return &from->select[query];
}

void bc_sql_array(bc_sql *sql, int column, double *values, int count, int step)
{
    json_t *array = json_loads(bc_sql_text(sql, column), JSON_DECODE_INT_AS_REAL, NULL);
    for (int i = 0; i < count; i++) {
        const json_t *value = json_array_get(array, (size_t)i);
        values[i * step] = json_is_number(value) ? json_number_value(value) : NAN;
    }
    json_decref(array);
}

static bc_band band_at(bc_sql *sql, int column)
{
    return (bc_band){bc_sql_number(sql, column), bc_sql_number(sql, column + 1),
                     bc_sql_number(sql, column + 2), bc_sql_number(sql, column + 3) / 100};
}

/* Allocates *bands with its first row, if need be. `risk` may be NULL. Day 0 has no row where it
 * is withheld. */
static void load_days(loading *from, int measure, bc_band **bands, bc_risk *risk)
{
    bool first = true;
    for (bc_sql *sql = ask(from, DAYS, measure); bc_sql_next(sql); first = false) {
        int64_t day = bc_sql_int(sql, 0);
        if (!*bands)
            *bands = bc_result_new_bands(from->result);
        if (first)
            (*bands)[0] = (bc_band){NAN, NAN, NAN, NAN};
        if (first && risk)
            risk->days[0] = (bc_day_risk){bc_sql_number(sql, 5), NAN, NAN, NAN};
        (*bands)[day] = band_at(sql, 1);
        if (risk)
            risk->days[day] =
                (bc_day_risk){bc_sql_number(sql, 5), bc_sql_number(sql, 6) / 1e6,
                              bc_sql_number(sql, 7) / 1e6, bc_sql_number(sql, 8) / 1e6};
    }
}

static void load_room(loading *from, int measure, bc_room *room)
{
    double **columns[] = {&room->booked, &room->extra};
    for (bc_sql *sql = ask(from, ROOM, measure); bc_sql_next(sql);)
        for (int i = 0; i < 2; i++) {
            if (!*columns[i]) {
                *columns[i] = bc_result_new_days(from->result);
                for (int day = 0; day <= from->result->horizon_days; day++)
                    (*columns[i])[day] = NAN;
            }
            (*columns[i])[bc_sql_int(sql, 0)] = bc_sql_number(sql, 1 + i);
        }
}

static void load_census(loading *from, int measure, bc_band **bands, double *percentiles,
                        bc_risk *risk, bc_room *room)
{
    const bc_result *result = from->result;
    load_days(from, measure, bands, risk);
    for (bc_sql *sql = ask(from, PEAK, measure); bc_sql_next(sql);) {
        risk->peak = band_at(sql, 0);
        risk->peak_day = band_at(sql, 4);
        risk->safe_beds = (int)bc_sql_int(sql, 8);
        risk->first_day_over = (int)bc_sql_int(sql, 9);
    }
    bc_sql *sql = ask(from, PERCENTILES, measure);
    for (int i = 0; i < result->percent_count && bc_sql_next(sql); i++)
        bc_sql_array(sql, 0, percentiles + i, result->horizon_days + 1, result->percent_count);
    load_room(from, measure, room);
}

/* A row of run_series. Texts are "" for NULL. */
typedef struct {
    int measure;
    const char *quantity, *unit, *stream;
    bc_class class;
} series;

/* A unit's or a stream's series are together, and the first of them is a census. */
static void load_series(loading *from, const series *row)
{
    bc_result *result = from->result;
    bool is_census = strcmp(row->quantity, "census") == 0;
    bc_flows *flows = &result->flows[row->class];
    bc_band **outliers = &result->outliers;
    if (*row->stream) {
        int last = result->stream_count - 1;
        bc_stream_result *stream = last >= 0 && strcmp(result->streams[last].name, row->stream) == 0
                                       ? &result->streams[last]
                                       : bc_result_add_stream(result, row->stream);
        flows = &stream->flows;
        if (is_census)
            load_days(from, row->measure, &stream->bands[row->class], NULL);
    } else if (is_census) {
        bc_unit_result *unit = bc_result_add_unit(result, row->unit, row->class);
        load_census(from, row->measure, &unit->bands, unit->percentiles, &unit->risk, &unit->room);
    } else if (*row->unit && result->unit_count) {
        flows = &result->units[result->unit_count - 1].flows;
        outliers = &result->units[result->unit_count - 1].outliers;
    }
    if (strcmp(row->quantity, "admissions") == 0)
        load_days(from, row->measure, &flows->admissions, NULL);
    else if (strcmp(row->quantity, "discharges") == 0)
        load_days(from, row->measure, &flows->discharges, NULL);
    else if (!is_census)
        load_days(from, row->measure, outliers, NULL);
}

static bool load_own_series(bc_store *store, loading *from, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(
        store, "SELECT own.measure, quantity, unit, stream, classes.measure FROM run_series AS own"
               " JOIN measure_names AS classes ON name = class AND classes.measure BETWEEN 0 AND 2"
               " WHERE run_id = ? AND own.measure >= ? ORDER BY own.measure");
    bc_sql_bind(&sql, "li", from->id, BC_FIRST_OWN_MEASURE);
    while (bc_sql_next(&sql))
        load_series(from,
                    &(series){(int)bc_sql_int(&sql, 0), bc_sql_text(&sql, 1), bc_sql_text(&sql, 2),
                              bc_sql_text(&sql, 3), (bc_class)bc_sql_int(&sql, 4)});
    return bc_sql_finish(&sql, error);
}

/* The named unit of that name, or else the class; its own copy of the name goes in *kept. */
static bc_room *room_named(bc_result *result, const char *name, const char **kept)
{
    for (int i = 0; i < result->unit_count; i++)
        if (strcmp(result->units[i].name, name) == 0) {
            *kept = result->units[i].name;
            return &result->units[i].room;
        }
    for (int class = 0; class <= BC_TOTAL; class ++)
        if (strcmp(bc_class_names[class], name) == 0) {
            *kept = bc_class_names[class];
            return &result->room[class];
        }
    return NULL;
}

/* Once every unit is there. */
static bool load_bottlenecks(bc_store *store, bc_run *run, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "SELECT unit, room_limited_by FROM run_series"
                                       " WHERE run_id = ? AND room_limited_by NOT NULL");
    bc_sql_bind(&sql, "l", run->id);
    while (bc_sql_next(&sql)) {
        const char *name = NULL;
        bc_room *room = room_named(&run->result, bc_sql_text(&sql, 0), &name);
        if (room)
            room_named(&run->result, bc_sql_text(&sql, 1), &room->limited_by);
    }
    return bc_sql_finish(&sql, error);
}

/* Sizes the result by the percentiles that the run has. */
static bool init_result(bc_store *store, bc_run *run, bc_error *error)
{
    double *percents = NULL, room_risk = run->result.room_risk;
    int count = 0;
    bc_sql sql = bc_sql_prepare(store, "SELECT percent FROM run_percentiles"
                                       " WHERE run_id = ? AND measure = 0 ORDER BY percent");
    bc_sql_bind(&sql, "l", run->id);
    while (bc_sql_next(&sql))
        *BC_APPEND(percents, count) = bc_sql_number(&sql, 0);
    bc_result_init(&run->result, run->result.horizon_days, percents, count);
    run->result.room_risk = room_risk;
    free(percents);
    return bc_sql_finish(&sql, error);
}

bool bc_store_load_result(bc_store *store, bc_run *run, bc_error *error)
{
    if (!init_result(store, run, error))
        return false;
    bc_result *result = &run->result;
    loading from = {.id = run->id, .result = result};
    for (int query = 0; query < QUERIES; query++)
        from.select[query] = bc_sql_prepare(store, queries[query]);
    for (int class = 0; class <= BC_TOTAL; class ++)
        load_census(&from, class, &result->bands[class], result->percentiles[class],
                    &result->risk[class], &result->room[class]);
    for (int measure = BC_MEASURE_TOTAL + 1; measure < BC_MEASURES; measure++)
        load_days(&from, measure, &result->bands[measure], NULL);
    bool ok = load_own_series(store, &from, error) && load_bottlenecks(store, run, error);
    bc_error later;
    for (int query = 0; query < QUERIES; query++)
        ok &= bc_sql_finish(&from.select[query], ok ? error : &later);
    return ok;
}
