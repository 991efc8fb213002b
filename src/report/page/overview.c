#include "report/page/sections.h"

#include "base/clock.h"
#include "report/page/html.h"

/* Of sites, leaving groups out, so that none is counted twice. */
typedef struct {
    int sites, with_beds, over, likely, rising;
    const bc_run *worst; /* of those with beds */
} tally;

static bc_band in_a_week(const bc_run *run, bc_unit unit)
{
    return run->result.bands[unit][BC_MIN(7, run->result.horizon_days)];
}

static double badness(const bc_run *run, bc_unit unit)
{
    return bc_unit_is_over(run, unit) + bc_unit_risk(run, unit);
}

static tally tally_of(const bc_briefing *briefing, bc_unit unit)
{
    tally sum = {0};
    bool only_groups = true;
    for (int i = 0; i < briefing->site_count; i++)
        only_groups &= briefing->sites[i].run->is_group;
    for (int i = 0; i < briefing->site_count; i++) {
        const bc_run *run = briefing->sites[i].run;
        if (run->is_group && !only_groups)
            continue;
        sum.sites++;
        sum.rising += in_a_week(run, unit).p50 > run->result.bands[unit][0].p50;
        if (!bc_unit_has_beds(run, unit))
            continue;
        sum.with_beds++;
        sum.over += bc_unit_is_over(run, unit);
        sum.likely += bc_unit_risk(run, unit) >= 0.5;
        if (!sum.worst || badness(run, unit) > badness(sum.worst, unit))
            sum.worst = run;
    }
    return sum;
}

static void print_verdict(const bc_briefing *briefing, bc_unit unit, FILE *out)
{
    tally sum = tally_of(briefing, unit);
    const char *title = bc_measure_titles[unit];
    bc_html(out, "<div class=\"verdict %s\"><p class=\"headline\">",
            sum.worst ? bc_alert_of(sum.worst, unit)->class_name : "unset");
    if (!sum.worst) {
        bc_html(out,
                "%s: the forecast rises over the coming week at %d of %d sites.</p><p>Staffed beds "
                "are not set, so there is no chance of running out to show.</p></div>\n",
                title, sum.rising, sum.sites);
        return;
    }
    bc_html(out, "%s: %d of %d site%s %s likely to run out of beds.</p><p>", title, sum.likely,
            sum.with_beds, sum.with_beds == 1 ? "" : "s", sum.likely == 1 ? "is" : "are");
    if (sum.over)
        bc_html(out, "%d %s over already. ", sum.over, sum.over == 1 ? "is" : "are");
    else
        bc_html(out, "The highest chance is at <b>%s</b>: %s. ", sum.worst->site,
                bc_words_risk(sum.worst, unit).text);
    if (sum.with_beds < sum.sites)
        bc_html(out, "Staffed beds are not set for %d more.", sum.sites - sum.with_beds);
    bc_html(out, "</p></div>\n");
}

static void print_header(const bool any_beds[BC_UNITS], FILE *out)
{
    bc_html(out, "<thead><tr><th scope=\"col\">Site</th>");
    for (bc_unit unit = 0; unit <= BC_ICU; unit++) {
        bc_html(out,
                "<th scope=\"col\" class=\"first\"><b>%s</b> in use</th>"
                "<th scope=\"col\" class=\"band%s\">In a week</th>",
                bc_measure_titles[unit], any_beds[unit] ? " wide" : "");
        bc_html(out, "<th scope=\"col\" class=\"wide\">90%% safe with</th>");
        if (any_beds[unit])
            bc_html(out, "<th scope=\"col\">Chance of running out</th>");
    }
    bc_html(out, "</tr></thead>\n");
}

static void print_name(const bc_briefing *briefing, int index, bool mixed_days, FILE *out)
{
    const bc_run *run = briefing->sites[index].run;
    bc_html(out, "<th scope=\"row\">");
    if (index < briefing->sites_in_full)
        bc_html(out, "<a href=\"#site-%d\">%s</a>", index + 1, run->site);
    else
        bc_html(out, "%s", run->site);
    if (run->is_group)
        bc_html(out, " <small>group</small>");
    if (!bc_run_is_baseline(run))
        bc_html(out, " <small>scenario %s</small>", run->scenario);
    if (mixed_days)
        bc_html(out, " <small>%sdata to %s</small>",
                bc_run_is_stale(run, bc_clock_day(briefing->now)) ? "stale: " : "",
                bc_date_format(run->as_of).text);
    bc_html(out, "</th>");
}

static void print_unit(const bc_run *run, bc_unit unit, bool any_beds, FILE *out)
{
    bc_html(out, "<td class=\"first\">%.0f", run->result.bands[unit][0].p50);
    if (bc_unit_has_beds(run, unit))
        bc_html(out, " <small>of %.0f</small>", run->result.risk[unit].days[0].beds);
    bc_html(out, "</td>");
    bc_html_band_cell(out, any_beds ? "wide" : "", in_a_week(run, unit));
    bc_html(out, "<td class=\"wide\">%d</td>", run->result.risk[unit].safe_beds);
    if (any_beds)
        bc_html_risk_cell(out, run, unit);
}

void bc_page_overview(const bc_briefing *briefing, FILE *out)
{
    bool any_beds[BC_UNITS] = {false, false};
    bc_day newest = INT32_MIN;
    for (int i = 0; i < briefing->site_count; i++) {
        newest = BC_MAX(newest, briefing->sites[i].run->as_of);
        for (bc_unit unit = 0; unit <= BC_ICU; unit++)
            any_beds[unit] |= bc_unit_has_beds(briefing->sites[i].run, unit);
    }
    bc_html(out, "<div class=\"outlook\">");
    print_verdict(briefing, BC_WARD, out);
    print_verdict(briefing, BC_ICU, out);
    bc_html(out, "</div><section id=\"overview\"><h2>%s</h2>",
            any_beds[BC_WARD] || any_beds[BC_ICU] ? "Sites, the most at risk first"
                                                  : "Sites, the largest possible rise first");
    if (briefing->sites_in_full < briefing->site_count)
        bc_html(out,
                "<p class=\"note\">The first %d have charts below. For any other, run "
                "<code>bedcast report --site NAME</code>.</p>",
                briefing->sites_in_full);
    bc_html(out, "<div class=\"scroll\"><table class=\"overview\">");
    print_header(any_beds, out);
    for (int i = 0; i < briefing->site_count; i++) {
        bc_html(out, "<tr>");
        print_name(briefing, i, briefing->sites[i].run->as_of != newest, out);
        for (bc_unit unit = 0; unit <= BC_ICU; unit++)
            print_unit(briefing->sites[i].run, unit, any_beds[unit], out);
        bc_html(out, "</tr>\n");
    }
    bc_html(out, "</table></div></section>\n");
}
