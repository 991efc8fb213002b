#include "report/forecast.h"

#include "hospital/resources.h"
#include "report/json.h"
#include "report/notes.h"
#include "report/words.h"

#include <stdlib.h>

static void print_heading(const bc_run *run, FILE *out)
{
    fprintf(out, "%s%s", run->site, run->is_group ? " (group)" : "");
    if (!bc_run_is_baseline(run))
        fprintf(out, ", scenario %s", run->scenario);
    fprintf(out, ": beds needed from %s (level %c, %s)\n", bc_words_full_day(run->as_of).text,
            run->level, bc_words_level(run->level));
    if (run->stale)
        fprintf(out, "STALE: the data ends on %s.\n",
                bc_date_format(bc_run_last_census_day(run)).text);
}

static void add_band(bc_table *table, bc_band band)
{
    bc_table_number(table, band.p50, 0);
    bc_table_text(table, bc_words_range(band).text);
}

static void print_table(bc_table *table, FILE *out)
{
    fputc('\n', out);
    bc_table_print(table, BC_FORMAT_TABLE, out);
    bc_table_free(table);
}

static void print_beds(const bc_run *run, FILE *out)
{
    bc_table *table = bc_table_new("date,day,ward,P5–P95,icu,P5–P95,total,P5–P95");
    for (int day = 0; day >= 0; day = bc_next_key_day(run, day)) {
        bc_table_text(table, bc_date_format(run->as_of + day).text);
        bc_table_number(table, day, 0);
        for (int unit = 0; unit <= BC_TOTAL; unit++)
            add_band(table, run->result.bands[unit][day]);
    }
    print_table(table, out);
}

static void print_peaks(const bc_run *run, FILE *out)
{
    bc_table *table = bc_table_new("unit,peak,P5–P95,peak day,P5–P95,beds to be 90% safe");
    for (int unit = 0; unit <= BC_TOTAL; unit++) {
        if (!bc_unit_is_forecast(run, (bc_class)unit))
            continue;
        const bc_risk *risk = &run->result.risk[unit];
        bc_band day = risk->peak_day;
        bc_words days =
            bc_words_format("%s – %s", bc_words_short_day(run->as_of + (int)day.p5).text,
                            bc_words_short_day(run->as_of + (int)day.p95).text);
        bc_table_text(table, bc_class_names[unit]);
        add_band(table, risk->peak);
        bc_table_text(table, bc_date_format(run->as_of + (int)day.p50).text);
        bc_table_text(table, day.p5 < day.p95 ? days.text : NULL);
        bc_table_number(table, risk->safe_beds, 0);
    }
    print_table(table, out);
}

/* `resource` is NULL for the measure itself. */
static void add_outlook(bc_table *table, const char *name, const bc_band *bands,
                        const bc_resource *resource, const int days[2])
{
    bc_table_text(table, name);
    for (int i = 0; i < 2 && days[i]; i++)
        add_band(table, resource ? bc_resource_need(resource, bands[days[i]]) : bands[days[i]]);
}

/* Deaths, waits, diversions and resources, in a week and at the horizon. */
static void print_others(const bc_run *run, FILE *out)
{
    int horizon = run->result.horizon_days, count = 0;
    const int days[2] = {BC_MIN(7, horizon), horizon > 7 ? horizon : 0};
    bc_words header = bc_words_format(
        days[1] ? "also,day %d,P5–P95,day %d,P5–P95" : "also,day %d,P5–P95", days[0], days[1]);
    bc_table *table = bc_table_new(header.text);
    bc_resource *resources = bc_run_resources(run, &count);
    bool any = count > 0;
    for (int measure = BC_MEASURE_DEATHS; measure < BC_MEASURES; measure++)
        if (run->result.bands[measure]) {
            add_outlook(table, bc_measure_titles[measure], run->result.bands[measure], NULL, days);
            any = true;
        }
    for (int i = 0; i < count; i++)
        add_outlook(table, resources[i].name, run->result.bands[resources[i].measure],
                    &resources[i], days);
    if (any)
        print_table(table, out);
    else
        bc_table_free(table);
    free(resources);
}

static void print_sentences(const bc_run *run, FILE *out)
{
    const char *gap = "\n";
    for (bc_class unit = 0; unit <= BC_ICU; unit++) {
        if (!bc_unit_has_beds(run, unit) && bc_unit_is_forecast(run, unit))
            continue;
        bc_day first = bc_unit_first_day_over(run, unit);
        fprintf(out, "%s%s", gap, bc_words_headline(run, unit).text);
        if (first != BC_NO_DAY)
            fprintf(out, " If so, from around %s.", bc_words_day(first).text);
        fputc('\n', out);
        gap = "";
    }
    bc_strings cautions = bc_notes_cautions(run);
    for (int i = 0; i < cautions.count; i++)
        fprintf(out, "%s%s\n", i ? "" : gap, cautions.items[i]);
    bc_strings_free(&cautions);
}

static void print_for_planner(const bc_run *runs, int count, FILE *out)
{
    for (int i = 0; i < count; i++) {
        print_heading(&runs[i], out);
        print_beds(&runs[i], out);
        print_peaks(&runs[i], out);
        print_others(&runs[i], out);
        print_sentences(&runs[i], out);
        fputc('\n', out);
    }
    if (count)
        fputs("Figures are medians (P50). Nine outcomes in ten should fall within P5–P95.\n", out);
}

void bc_report_forecasts(const bc_run *runs, int count, bc_output_format format, FILE *out)
{
    if (format == BC_FORMAT_TABLE) {
        print_for_planner(runs, count, out);
    } else if (format == BC_FORMAT_JSON) {
        bc_report_print_json(runs, count, out);
    } else {
        bc_report_csv_header(out);
        for (int i = 0; i < count; i++)
            bc_report_csv_rows(&runs[i], out);
    }
}
