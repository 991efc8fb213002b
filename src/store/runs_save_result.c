#include "store/runs_result.h"

#include "hospital/resources.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SERIES, DAYS, PEAKS, PERCENTILES, ROOM, RESOURCES, UNIT_RESOURCES, TABLES };

static const char *const inserts[TABLES] = {
    [SERIES] = "INSERT INTO run_series VALUES (?,?,?,?,?,?,?)",
    [DAYS] = "INSERT INTO run_days VALUES (?,?,?,?,?,?,?,?,?,?,?)",
    [PEAKS] = "INSERT INTO run_peaks VALUES (?,?,?,?,?,?,?,?,?,?,?,nullif(?, -1))",
    [PERCENTILES] = "INSERT INTO run_percentiles VALUES (?,?,?,?)",
    [ROOM] = "INSERT INTO run_room VALUES (?,?,?,?,?)",
    [RESOURCES] = "INSERT INTO run_resources VALUES (?,?,?,?,?)",
    [UNIT_RESOURCES] = "INSERT INTO run_unit_resources VALUES (?,?,?,?,?)",
};

typedef struct {
    int64_t id;
    const bc_result *result;
    int next_measure;
    bc_sql into[TABLES];
} saving;

#define INSERT(to, table, types, ...)                                  \
    do {                                                               \
        bc_sql_bind(&(to)->into[table], types, (to)->id, __VA_ARGS__); \
        bc_sql_next(&(to)->into[table]);                               \
    } while (0)

char *bc_sql_array_text(const double *values, int count, int step)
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

/* A day that is withheld has no row. */
static void save_days(saving *to, int measure, int first_day, const bc_band *bands,
                      const bc_risk *risk)
{
    for (int day = first_day; bands && day <= to->result->horizon_days; day++) {
        bc_band band = bands[day];
        bc_day_risk chances = risk ? risk->days[day] : (bc_day_risk){NAN, NAN, NAN, NAN};
        if (day > 0 || !isnan(band.p50))
            INSERT(to, DAYS, "liiffffffff", measure, day, band.p5, band.p50, band.p95,
                   bc_mean_hundredths(band.mean), chances.beds,
                   bc_chance_millionths(chances.p_over_on), bc_chance_millionths(chances.p_over_by),
                   bc_chance_millionths(chances.p_peak_on));
    }
}

static void save_census(saving *to, int measure, const bc_area *area)
{
    const bc_result *result = to->result;
    const bc_risk *risk = area->risk;
    save_days(to, measure, 0, area->bands, risk);
    if (risk && bc_area_is_forecast(area)) {
        bc_band peak = risk->peak, day = risk->peak_day;
        INSERT(to, PEAKS, "liffffffffii", measure, peak.p5, peak.p50, peak.p95,
               bc_mean_hundredths(peak.mean), day.p5, day.p50, day.p95,
               bc_mean_hundredths(day.mean), risk->safe_beds, risk->first_day_over);
    }
    for (int i = 0; area->percentiles && i < result->percent_count; i++) {
        char *by_day = bc_sql_array_text(area->percentiles + i, result->horizon_days + 1,
                                         result->percent_count);
        INSERT(to, PERCENTILES, "lifs", measure, result->percents[i], by_day);
        free(by_day);
    }
}

static void save_series(saving *to, int measure, const char *quantity, const bc_area *area)
{
    bool is_unit = !area->stream && area->class != BC_TOTAL;
    INSERT(to, SERIES, "lisssss", measure, quantity, bc_class_names[area->class],
           is_unit ? area->name : NULL, area->stream,
           strcmp(quantity, "census") == 0 ? area->room.limited_by : NULL);
}

static void save_flow(saving *to, const char *quantity, int first_day, const bc_band *bands,
                      const bc_area *area)
{
    if (!bands)
        return;
    save_series(to, to->next_measure, quantity, area);
    save_days(to, to->next_measure++, first_day, bands, NULL);
}

static void save_flows(saving *to, const bc_area *area)
{
    save_flow(to, "admissions", 1, area->flows.admissions, area);
    save_flow(to, "discharges", 1, area->flows.discharges, area);
    save_flow(to, "outliers", 0, area->outliers, area);
}

static void save_unit(saving *to, const bc_area *unit)
{
    int measure = unit->is_named ? to->next_measure++ : (int)unit->class, count = 0;
    save_series(to, measure, "census", unit);
    if (unit->is_named)
        save_census(to, measure, unit);
    save_flows(to, unit);
    bc_room room = unit->room;
    for (int day = 1; room.extra && day <= to->result->horizon_days; day++)
        INSERT(to, ROOM, "liiff", measure, day,
               room.booked ? bc_mean_hundredths(room.booked[day]) / 100 : NAN, room.extra[day]);
    bc_resource *resources = bc_unit_resources(unit, &count);
    for (int i = 0; i < count; i++)
        INSERT(to, UNIT_RESOURCES, "lisff", measure, resources[i].name, resources[i].amount,
               resources[i].per);
    free(resources);
}

static void save_hospital(saving *to, const bc_run *run)
{
    for (bc_area class = {0}; bc_next_area(run, BC_BY_CLASS, &class);)
        save_census(to, (int)class.class, &class);
    for (int measure = BC_MEASURE_TOTAL + 1; measure < BC_MEASURES; measure++)
        save_days(to, measure, 0, run->result.bands[measure], NULL);
    bc_area total = bc_class_area(run, BC_TOTAL);
    save_flows(to, &total);
    int count = 0;
    bc_resource *resources = bc_run_resources(run, &count);
    for (int i = 0; i < count; i++)
        INSERT(to, RESOURCES, "lsffi", resources[i].name, resources[i].amount, resources[i].per,
               (int)resources[i].measure);
    free(resources);
}

bool bc_store_save_result(bc_store *store, int64_t id, const bc_run *run, bc_error *error)
{
    saving to = {.id = id, .result = &run->result, .next_measure = BC_FIRST_OWN_MEASURE};
    for (int table = 0; table < TABLES; table++)
        to.into[table] = bc_sql_prepare(store, inserts[table]);
    save_hospital(&to, run);
    for (bc_area unit = {0}; bc_next_area(run, BC_BY_UNIT, &unit);)
        save_unit(&to, &unit);
    for (bc_area stream = {0}; bc_next_area(run, BC_BY_STREAM, &stream);) {
        save_series(&to, to.next_measure, "census", &stream);
        save_census(&to, to.next_measure++, &stream);
        save_flows(&to, &stream);
    }
    bool ok = true;
    bc_error later;
    for (int table = 0; table < TABLES; table++)
        ok &= bc_sql_finish(&to.into[table], ok ? error : &later);
    return ok;
}
