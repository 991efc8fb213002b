#include "report/rows.h"

#include "base/clock.h"
#include "hospital/resources.h"

#include <math.h>
#include <stdlib.h>

bc_cell bc_cell_text(const char *text)
{
    return (bc_cell){text ? BC_CELL_TEXT : BC_CELL_EMPTY, .text = text};
}

bc_cell bc_cell_whole(double number)
{
    return (bc_cell){isfinite(number) ? BC_CELL_WHOLE : BC_CELL_EMPTY, .number = number};
}

bc_cell bc_cell_number(double number)
{
    return (bc_cell){isfinite(number) ? BC_CELL_NUMBER : BC_CELL_EMPTY, .number = number};
}

bc_cell bc_cell_date(bc_day day)
{
    return (bc_cell){day == BC_NO_DAY ? BC_CELL_EMPTY : BC_CELL_DATE, .number = day};
}

bc_cell bc_cell_mean(double mean)
{
    return bc_cell_number(bc_mean_hundredths(mean) / 100);
}

bc_cell bc_cell_chance(double chance)
{
    return bc_cell_number(bc_chance_millionths(chance) / 1e6);
}

#define ADD_CELLS(sink, ...)                                  \
    do {                                                      \
        const bc_cell cells[] = {__VA_ARGS__};                \
        (sink)->add((sink)->context, cells, BC_COUNT(cells)); \
    } while (0)
#define ADD_ROW(sink, run, ...)                                                         \
    ADD_CELLS(sink, bc_cell_text((run)->site), bc_cell_date((run)->as_of), __VA_ARGS__, \
              bc_cell_text((run)->scenario))
#define HEADER(columns) "site,as_of," columns ",scenario"
#define PERCENTILES(band) \
    bc_cell_whole((band).p5), bc_cell_whole((band).p50), bc_cell_whole((band).p95)
#define BAND(band) PERCENTILES(band), bc_cell_mean((band).mean)

/* A negative count is no date. */
static bc_cell date_ahead(const bc_run *run, double days)
{
    return bc_cell_date(days >= 0 ? run->as_of + (bc_day)days : BC_NO_DAY);
}

static void write_bands(const bc_run *run, int first, int last, const bc_row_sink *sink)
{
    for (int day = 0; day <= run->result.horizon_days; day++)
        for (int measure = first; measure <= last; measure++)
            if (run->result.bands[measure])
                ADD_ROW(sink, run, date_ahead(run, day), bc_cell_text(bc_measure_names[measure]),
                        BAND(run->result.bands[measure][day]));
}

static void write_forecasts(const bc_run *run, const bc_row_sink *sink)
{
    write_bands(run, BC_MEASURE_WARD, BC_MEASURE_TOTAL, sink);
}

static void write_measures(const bc_run *run, const bc_row_sink *sink)
{
    write_bands(run, BC_MEASURE_TOTAL + 1, BC_MEASURES - 1, sink);
}

static void write_risks(const bc_run *run, const bc_row_sink *sink)
{
    for (int day = 0; day <= run->result.horizon_days; day++)
        for (int unit = 0; unit <= BC_TOTAL; unit++) {
            bc_day_risk risk = run->result.risk[unit].days[day];
            ADD_ROW(sink, run, date_ahead(run, day), bc_cell_text(bc_class_names[unit]),
                    bc_cell_whole(risk.beds), bc_cell_chance(risk.p_over_on),
                    bc_cell_chance(risk.p_over_by), bc_cell_chance(risk.p_peak_on));
        }
}

static void write_peaks(const bc_run *run, const bc_row_sink *sink)
{
    for (int unit = 0; unit <= BC_TOTAL; unit++) {
        if (!bc_unit_is_forecast(run, (bc_class)unit))
            continue;
        const bc_risk *risk = &run->result.risk[unit];
        ADD_ROW(sink, run, bc_cell_text(bc_class_names[unit]), BAND(risk->peak),
                date_ahead(run, risk->peak_day.p50), date_ahead(run, risk->peak_day.p5),
                date_ahead(run, risk->peak_day.p95), bc_cell_whole(risk->safe_beds),
                bc_cell_chance(risk->days[run->result.horizon_days].p_over_by),
                date_ahead(run, risk->first_day_over));
    }
}

static void write_percentiles(const bc_run *run, const bc_row_sink *sink)
{
    const bc_result *result = &run->result;
    for (int day = 0; day <= result->horizon_days; day++)
        for (int unit = 0; unit <= BC_TOTAL; unit++)
            for (int i = 0; i < result->percent_count; i++)
                ADD_ROW(sink, run, date_ahead(run, day), bc_cell_text(bc_class_names[unit]),
                        bc_cell_number(result->percents[i]),
                        bc_cell_whole(result->percentiles[unit][day * result->percent_count + i]));
}

static void write_resources(const bc_run *run, const bc_row_sink *sink)
{
    int count = 0;
    bc_resource *resources = bc_run_resources(run, &count);
    for (int day = 0; day <= run->result.horizon_days; day++)
        for (int i = 0; i < count; i++) {
            bc_band need =
                bc_resource_need(&resources[i], run->result.bands[resources[i].measure][day]);
            ADD_ROW(sink, run, date_ahead(run, day), bc_cell_text(resources[i].name), BAND(need));
        }
    free(resources);
}

static void write_parameters(const bc_run *run, const bc_row_sink *sink)
{
    for (int i = 0; i < run->findings.parameter_count; i++) {
        const bc_parameter *p = &run->findings.parameters[i];
        ADD_ROW(sink, run, bc_cell_text(p->part), bc_cell_text(p->name), bc_cell_number(p->value),
                bc_cell_number(p->low), bc_cell_number(p->high), bc_cell_number(p->count),
                bc_cell_text(p->source), bc_cell_text(p->detail));
    }
}

static void write_warnings(const bc_run *run, const bc_row_sink *sink)
{
    for (int i = 0; i < run->findings.warnings.count; i++)
        ADD_ROW(sink, run, bc_cell_text(run->findings.warnings.items[i]));
}

static void write_run(const bc_run *run, const bc_row_sink *sink)
{
    const char level[] = {run->level, '\0'};
    bc_time_text created = bc_clock_format(run->created);
    ADD_ROW(sink, run, bc_cell_whole((double)run->id), bc_cell_text(level),
            bc_cell_whole(run->is_group), bc_cell_text(created.text), bc_cell_whole(run->stale),
            bc_cell_whole(run->result.horizon_days), bc_cell_whole(run->replications),
            bc_cell_whole((double)run->seed), bc_cell_whole((double)run->input_revision),
            bc_cell_text(run->version));
}

const bc_row_set bc_row_sets[] = {
    {"forecasts", HEADER("date,unit,p5,p50,p95,mean"), write_forecasts},
    {"peaks",
     HEADER("unit,p5,p50,p95,mean,peak_date,peak_date_p5,peak_date_p95,safe_beds,p_over,"
            "first_date_over"),
     write_peaks},
    {"risks", HEADER("date,unit,beds,p_over_on,p_over_by,p_peak_on"), write_risks},
    {"percentiles", HEADER("date,unit,percent,value"), write_percentiles},
    {"measures", HEADER("date,measure,p5,p50,p95,mean"), write_measures},
    {"resources", HEADER("date,resource,p5,p50,p95,mean"), write_resources},
    {"parameters", HEADER("part,name,value,low,high,count,source,detail"), write_parameters},
    {"warnings", HEADER("warning"), write_warnings},
    {"runs",
     HEADER("run_id,level,is_group,created,stale,horizon_days,replications,seed,input_revision,"
            "version"),
     write_run},
};

#define UNIT_DAY(result, unit, day)                                                       \
    BAND((result)->bands[unit][day]), bc_cell_whole((result)->risk[unit].days[day].beds), \
        bc_cell_chance((result)->risk[unit].days[day].p_over_by)
#define UNIT_COLUMNS(unit) \
    "," unit "_p5," unit "_p50," unit "_p95," unit "_mean," unit "_beds," unit "_p_over_by"

static void write_wide(const bc_run *run, const bc_row_sink *sink)
{
    const bc_result *result = &run->result;
    for (int day = 0; day <= result->horizon_days; day++)
        ADD_ROW(sink, run, date_ahead(run, day), UNIT_DAY(result, BC_WARD, day),
                UNIT_DAY(result, BC_ICU, day), UNIT_DAY(result, BC_TOTAL, day));
}

const bc_row_set bc_wide_rows = {
    "wide", HEADER("date" UNIT_COLUMNS("ward") UNIT_COLUMNS("icu") UNIT_COLUMNS("total")),
    write_wide};

/* P5, P50 and P95 merged with the further percentiles: rising, and each once. */
static void write_quantiles(const bc_run *run, int unit, int day, const bc_row_sink *sink)
{
    static const char *const targets[] = {"ward occupancy", "icu occupancy", "total occupancy"};
    static const double usual_percents[] = {5, 50, 95, INFINITY};
    const bc_result *result = &run->result;
    bc_band band = result->bands[unit][day];
    const double usual_values[] = {band.p5, band.p50, band.p95, NAN};
    const double *values = result->percentiles[unit] + day * result->percent_count;
    for (int usual = 0, further = 0; usual < 3 || further < result->percent_count;) {
        double next = further < result->percent_count ? result->percents[further] : INFINITY;
        double percent = fmin(usual_percents[usual], next);
        double value = percent == next ? values[further] : usual_values[usual];
        further += percent == next;
        usual += percent == usual_percents[usual];
        ADD_CELLS(sink, bc_cell_date(run->as_of), bc_cell_text(run->site), bc_cell_whole(day),
                  bc_cell_text(targets[unit]), date_ahead(run, day), bc_cell_text("quantile"),
                  bc_cell_number(percent / 100), bc_cell_whole(value));
    }
}

static void write_hub(const bc_run *run, const bc_row_sink *sink)
{
    for (int unit = 0; unit <= BC_TOTAL; unit++)
        for (int day = 0; day <= run->result.horizon_days; day++)
            write_quantiles(run, unit, day, sink);
}

const bc_row_set bc_hub_rows = {
    "hub",
    "reference_date,location,horizon,target,target_end_date,output_type,output_type_id,value",
    write_hub};
