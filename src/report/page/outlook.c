#include "report/page/sections.h"

#include "hospital/outlook.h"
#include "report/page/chart.h"
#include "report/page/html.h"

#include <math.h>

enum { PAST_DAYS = 28 };

/* One unit's numbers, laid out for drawing. */
typedef struct {
    double observed[PAST_DAYS + 1], beds[PAST_DAYS + 1 + BC_MAX_HORIZON];
    double p5[BC_MAX_HORIZON + 1], p25[BC_MAX_HORIZON + 1], p50[BC_MAX_HORIZON + 1],
        p75[BC_MAX_HORIZON + 1], p95[BC_MAX_HORIZON + 1];
} fan_values;

typedef struct {
    bc_curve observed, beds, p5, p25, p50, p75, p95;
} fan;

/* Empty unless it was among the run's further percentiles. */
static bc_curve further(const bc_result *result, bc_class unit, double percent, double *values)
{
    for (int i = 0; i < result->percent_count; i++) {
        if (result->percents[i] != percent)
            continue;
        for (int day = 0; day <= result->horizon_days; day++)
            values[day] = result->percentiles[unit][day * result->percent_count + i];
        return (bc_curve){0, result->horizon_days + 1, values};
    }
    return (bc_curve){0};
}

static fan lay_out(const bc_run *run, bc_class unit, fan_values *values)
{
    const bc_result *result = &run->result;
    int days = result->horizon_days + 1;
    for (int day = -PAST_DAYS; day <= 0; day++)
        values->observed[PAST_DAYS + day] = bc_unit_observed(run, unit, day);
    for (int day = -PAST_DAYS; day < days; day++)
        values->beds[PAST_DAYS + day] = result->risk[unit].days[BC_MAX(day, 0)].beds;
    for (int day = 0; day < days; day++) {
        values->p5[day] = result->bands[unit][day].p5;
        values->p50[day] = result->bands[unit][day].p50;
        values->p95[day] = result->bands[unit][day].p95;
    }
    return (fan){.observed = {-PAST_DAYS, PAST_DAYS + 1, values->observed},
                 .beds = {-PAST_DAYS, PAST_DAYS + days, values->beds},
                 .p5 = {0, days, values->p5},
                 .p25 = further(result, unit, 25, values->p25),
                 .p50 = {0, days, values->p50},
                 .p75 = further(result, unit, 75, values->p75),
                 .p95 = {0, days, values->p95}};
}

/* A far end of the range, or beds far above any need, would flatten all that matters. */
static double height_for(const fan *f)
{
    double likely = fmax(bc_curve_max(f->observed), bc_curve_max(f->p50));
    double beds = bc_curve_max(f->beds), p95 = bc_curve_max(f->p95);
    double needed = fmax(fmax(2 * likely + 10, 1.5 * beds), bc_curve_max(f->p75));
    needed = fmax(needed, bc_curve_max(bc_curve_within(f->p95, 0, 7)));
    double top = fmax(likely, p95 < 1.3 * needed ? p95 : needed);
    return 1.06 * (beds <= 4 * top + 10 ? fmax(top, beds) : top);
}

static void draw_beds(const bc_chart *chart, const fan *f)
{
    double beds = f->beds.values[0];
    if (beds > chart->y_max) {
        bc_chart_label(chart, "beds-label", chart->x_min, chart->y_max,
                       bc_words_format("↑ %s", bc_words_count(beds, "bed").text).text);
        return;
    }
    bc_chart_steps(chart, "beds", f->beds);
    bc_chart_label(chart, "beds-label", chart->x_min, beds,
                   bc_words_count(beds, "staffed bed").text);
}

/* The count goes on the side of its dot that the bed line leaves free. */
static void draw_start(const bc_chart *chart, const fan *f)
{
    double census = f->p50.values[0], gap = (f->beds.values[0] - census) / chart->y_max;
    bool below = gap >= 0 && gap < 0.12 && census > 0.15 * chart->y_max;
    bc_chart_dot(chart, "start", 0, census);
    bc_chart_label(chart, below ? "start-label below" : "start-label", 0, census,
                   bc_words_format("%.0f", census).text);
}

static void draw_fan(const bc_run *run, bc_class unit, FILE *out)
{
    fan_values values;
    fan f = lay_out(run, unit, &values);
    bool has_core = f.p25.count && f.p75.count;
    bc_chart chart = {out, -PAST_DAYS, run->result.horizon_days, height_for(&f)};
    bc_words description = bc_words_format("%s beds, observed and forecast. The table by day has "
                                           "the figures.",
                                           bc_measure_titles[unit]);
    bc_chart_begin(&chart, "fan", description.text);
    bc_chart_shade(&chart, 0, chart.x_max);
    bc_chart_count_axis(&chart);
    bc_chart_date_axis(&chart, run->as_of);
    bc_chart_area(&chart, "range", f.p5, f.p95);
    if (has_core)
        bc_chart_area(&chart, "core", f.p25, f.p75);
    if (bc_unit_has_beds(run, unit))
        draw_beds(&chart, &f);
    bc_chart_line(&chart, "observed", f.observed);
    bc_chart_line(&chart, "median", f.p50);
    draw_start(&chart, &f);
    if (bc_curve_max(f.p95) > chart.y_max)
        bc_chart_label(&chart, "overflow", chart.x_max, chart.y_max,
                       bc_words_format("range reaches %.0f ↑", bc_curve_max(f.p95)).text);
    bc_chart_end(&chart);

    bc_html(out, "<p class=\"legend\">");
    bc_chart_key(out, "observed", "observed");
    bc_chart_key(out, "median", "forecast");
    if (has_core)
        bc_chart_key(out, "core", "half of outcomes");
    bc_chart_key(out, "range", has_core ? "9 in 10" : "9 in 10 outcomes");
    bc_html(out, "</p>\n");
}

static void print_figures(const bc_run *run, bc_class unit, FILE *out)
{
    const bc_risk *risk = &run->result.risk[unit];
    bc_band day = risk->peak_day;
    int horizon = run->result.horizon_days;
    bc_html(out, "<dl class=\"figures\"><div><dt>In use</dt><dd><b>%.0f</b> on %s</dd></div>",
            run->result.bands[unit][0].p50, bc_words_short_day(run->as_of).text);
    bc_html(out, "<div><dt>Peak</dt><dd><b>%.0f</b> %s</dd></div>", risk->peak.p50,
            bc_words_range(risk->peak).text);
    bc_html(out, "<div><dt>Peak day</dt><dd><b><time datetime=\"%s\">%s</time></b> ",
            bc_date_format(run->as_of + (int)day.p50).text,
            bc_words_short_day(run->as_of + (int)day.p50).text);
    if (day.p5 < day.p95)
        bc_html(out, "%s to %s", bc_words_short_day(run->as_of + (int)day.p5).text,
                bc_words_short_day(run->as_of + (int)day.p95).text);
    /* A peak on the last day is only the highest so far. */
    bc_html(out, "%s</dd></div></dl>\n", day.p95 == horizon ? " or later" : "");
}

void bc_page_outlook(const bc_run *run, FILE *out)
{
    bc_html(out, "<div class=\"outlook\">\n");
    for (bc_class unit = 0; unit <= BC_ICU; unit++) {
        const bc_alert *alert = bc_alert_of(run, unit);
        bc_html(out, "<div class=\"verdict %s\"><p class=\"headline\">%s</p>\n<p>",
                alert->class_name, bc_words_headline(run, unit).text);
        if (bc_unit_has_beds(run, unit))
            bc_html(out, "<strong><i aria-hidden=\"true\">%s</i> %s.</strong> ", alert->mark,
                    alert->word);
        bc_html(out, "%s</p></div>\n",
                bc_unit_is_forecast(run, unit) ? bc_words_advice(run, unit).text
                                               : "Its figures below are zeros for want of data.");
    }
    for (bc_class unit = 0; unit <= BC_ICU; unit++) {
        if (!bc_unit_is_forecast(run, unit))
            continue;
        bc_html(out, "<figure class=\"%s\"><figcaption>%s beds</figcaption>\n",
                bc_class_names[unit], bc_measure_titles[unit]);
        print_figures(run, unit, out);
        draw_fan(run, unit, out);
        bc_html(out, "</figure>\n");
    }
    bc_html(out, "</div>\n");
}
