#include "history/nowcast.h"

#include "history/delay/late_rows.h"
#include "history/delay/rule.h"
#include "history/delay/usual.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    DELAY_DAYS = 28,                  /* a count of this age is taken as final */
    TOLD_DAYS = DELAY_DAYS + BC_WEEK, /* of each export; the last week shows if it was rewritten */
    MOST_EXPORTS = 8 * BC_WEEK,       /* the newest so many are learnt from */
    EXPORT_DAYS = BC_REVISED_DAYS - TOLD_DAYS, /* and none older than this */
};

/* A change this large in counts that were final is a new definition, and not a delay. */
static const double REWRITTEN_SHARE = 0.1;

/* What one earlier export said. */
typedef struct {
    int64_t revision;
    int last;                                  /* its last day, as an index into the cut */
    double counts[BC_SERIES_COUNT][TOLD_DAYS]; /* by age in days; NAN where it had none */
} past_export;

typedef struct {
    bc_snapshot *cut;
    int newest; /* the history's last day, as an index: the day whose counts are of age 0 */
    int incomplete_days;
    past_export *exports;
    int export_count;
    bc_findings *findings; /* or NULL */
} nowcast;

static void recall_export(const bc_snapshot *cut, const bc_past_exports *past, past_export *export)
{
    for (int s = 0; s < BC_SERIES_COUNT; s++)
        for (int age = 0; age < TOLD_DAYS; age++)
            export->counts[s][age] = age <= export->last ? cut->series[s][export->last - age] : NAN;
    for (int i = 0; i < past->day_count && past->days[i].removed > export->revision; i++) {
        const bc_daily_row *row = &past->days[i].counts;
        int age = export->last - (row->day - cut->first_day);
        for (int s = 0; age >= 0 && age < TOLD_DAYS && age <= export->last && s < BC_SERIES_COUNT;
             s++)
            export->counts[s][age] = row->values[s];
    }
}

static void recall_exports(nowcast *n, const bc_past_exports *past)
{
    int before =
        BC_MIN(n->newest, n->cut->days); /* a day that was later taken back is passed over */
    for (int i = past->revisions.count - 1; i >= 0 && n->export_count < MOST_EXPORTS; i--) {
        const bc_site_revision *made = &past->revisions.items[i];
        int last = made->last_day - n->cut->first_day;
        if (!made->is_first_word || last >= before || last < BC_MAX(n->newest - EXPORT_DAYS, 0))
            continue;
        past_export *export = BC_APPEND(n->exports, n->export_count);
        export->revision = made->revision;
        export->last = before = last;
        recall_export(n->cut, past, export);
    }
}

static bool was_rewritten(const past_export *export, bc_series series, const double *counts)
{
    double change = 0, sum = 0;
    for (int age = DELAY_DAYS; age < TOLD_DAYS && age <= export->last; age++) {
        double now = counts[export->last - age], then = export->counts[series][age];
        if (!isnan(now - then)) {
            change += now - then;
            sum += now;
        }
    }
    return fabs(change) > fmax(REWRITTEN_SHARE * sum, 2);
}

/* One series being completed, from its oldest days to its newest. A day that has been completed
 * then serves as final for the exports in which it was younger. */
typedef struct {
    bc_series series;
    double *counts;
    double *usual; /* for each day, once it is asked for; until then 0 */
} completing;

static bc_reported reported(const nowcast *n, const completing *c, int t, double said)
{
    if (c->usual[t] == 0)
        c->usual[t] = bc_usual_count(n->cut, c->counts, t);
    return (bc_reported){said, isnan(c->usual[t]) ? said : c->usual[t], c->counts[t], t % BC_WEEK};
}

static bool is_flow(bc_series series)
{
    return series >= BC_SERIES_ADMISSIONS;
}

/* A census of 0 may stand for no report, which is not ours to mend or to learn from. */
static bool is_count(bc_series series, double said)
{
    return is_flow(series) ? said >= 0 : said > 0;
}

static bc_delay_rule rule_for(const nowcast *n, const completing *c, int t)
{
    if (is_flow(c->series) && t >= n->cut->days - n->incomplete_days)
        return (bc_delay_rule){.base = BC_DELAY_OF_SHORTFALL, .share = 1, .complete = NAN};
    bc_reported past[MOST_EXPORTS];
    int age = n->newest - t, count = 0;
    for (int i = 0; age >= 0 && age < DELAY_DAYS && i < n->export_count; i++) {
        const past_export *export = &n->exports[i];
        double said = export->counts[c->series][age];
        if (is_count(c->series, said) && c->counts[export->last - age] >= 0 &&
            !was_rewritten(export, c->series, c->counts))
            past[count++] = reported(n, c, export->last - age, said);
    }
    return bc_delay_rule_learn(past, count, t % BC_WEEK, !is_flow(c->series));
}

static void describe(const nowcast *n, const completing *c, int t, double said,
                     const bc_delay_rule *rule)
{
    char name[48];
    snprintf(name, sizeof name, "%s.%d", bc_series_names[c->series], n->cut->days - 1 - t);
    bc_parameter *row = bc_findings_add(n->findings, "delay", name,
                                        rule->exports ? rule->complete : said / c->counts[t],
                                        rule->exports ? "past exports" : "setting");
    row->count = rule->exports ? (double)rule->exports : NAN;
    bc_parameter_describe(row, "%s: %.0f taken as %.0f", bc_date_format(n->cut->first_day + t).text,
                          said, c->counts[t]);
}

/* A copy of the series, completed. */
static double *complete(const nowcast *n, bc_series series)
{
    size_t days = (size_t)n->cut->days;
    completing c = {series, bc_copy(n->cut->series[series], days, sizeof(double)),
                    bc_alloc(days, sizeof(double))};
    double owed =
        0; /* counts stay whole, and what rounding leaves of a flow goes to the next day */
    for (int t = BC_MAX(n->cut->days - DELAY_DAYS, 0); t < n->cut->days; t++) {
        double said = c.counts[t];
        bc_delay_rule rule =
            is_count(series, said) ? rule_for(n, &c, t) : (bc_delay_rule){BC_DELAY_NONE};
        if (rule.base == BC_DELAY_NONE)
            continue;
        bc_reported count = reported(n, &c, t, said);
        double missing = bc_delay_rule_missing(&rule, &count, !is_flow(series)) + owed;
        c.counts[t] += floor(missing + 0.5);
        owed = is_flow(series) ? said + missing - c.counts[t] : 0;
        if (n->findings && c.counts[t] != said)
            describe(n, &c, t, said, &rule);
    }
    free(c.usual);
    return c.counts;
}

/* The named units share a change of the site's count in proportion. */
static void scale_units(bc_snapshot *cut, bc_series series, const double *counts)
{
    bool is_census = series == BC_SERIES_WARD || series == BC_SERIES_ICU;
    if (!is_census && series != BC_SERIES_ADMISSIONS && series != BC_SERIES_DISCHARGES)
        return;
    bc_unit_series own = series == BC_SERIES_ADMISSIONS ? BC_UNIT_ADMISSIONS : BC_UNIT_DISCHARGES;
    for (int t = 0; t < cut->days; t++) {
        double said = cut->series[series][t], before = 0;
        for (int u = 0; said > 0 && counts[t] != said && u < cut->unit_count; u++) {
            double *count = &cut->units[u].series[is_census ? BC_UNIT_CENSUS : own][t];
            if (!(*count > 0) || (is_census && cut->units[u].class != (bc_class)series))
                continue;
            double after = before + *count * counts[t] / said;
            *count = round(after) - round(before);
            before = after;
        }
    }
}

static void complete_series(const nowcast *n, bc_series series)
{
    double *counts = complete(n, series);
    scale_units(n->cut, series, counts);
    free(n->cut->series[series]);
    n->cut->series[series] = counts;
}

static void complete_counts(const nowcast *n)
{
    double **series = n->cut->series;
    double *total = series[BC_SERIES_HOSPITALIZED];
    double *parts = bc_alloc((size_t)n->cut->days, sizeof *parts);
    for (int t = 0; t < n->cut->days; t++)
        parts[t] = series[BC_SERIES_WARD][t] + series[BC_SERIES_ICU][t];
    bool has_parts = !isnan(parts[n->cut->days - 1]);
    for (bc_series s = 0; s < BC_SERIES_COUNT; s++)
        if (s != BC_SERIES_HOSPITALIZED || !has_parts)
            complete_series(n, s);
    for (int t = 0; has_parts && t < n->cut->days; t++)
        if (!isnan(parts[t]))
            total[t] += series[BC_SERIES_WARD][t] + series[BC_SERIES_ICU][t] - parts[t];
    free(parts);
}

static void complete_rows(nowcast *n)
{
    double *admissions = complete(n, BC_SERIES_ADMISSIONS);
    double *discharges = complete(n, BC_SERIES_DISCHARGES);
    complete_series(n, BC_SERIES_CASES);
    n->cut = bc_late_rows_add(n->cut, admissions, discharges);
    free(discharges);
    free(admissions);
}

static double beds_taken(const bc_snapshot *cut)
{
    double beds = NAN;
    for (int class = BC_TOTAL; class >= 0 && isnan(beds); class --)
        beds = cut->series[class][cut->days - 1];
    return beds;
}

static void warn(const nowcast *n, double beds_said)
{
    const double worth_telling = 0.02;
    double beds = beds_taken(n->cut), admitted = 0, usual = 0;
    if (fabs(beds - beds_said) > fmax(worth_telling * beds, 1))
        bc_strings_add(&n->findings->warnings,
                       "the last days are still being entered: the forecast starts from an "
                       "estimated %.0f beds, where the export has %.0f",
                       beds, beds_said);
    int days = n->newest == n->cut->days - 1 ? bc_days_far_short(n->cut, &admitted, &usual) : 0;
    if (days)
        bc_strings_add(
            &n->findings->warnings,
            "only %.0f admissions since %s, where about %.0f are usual. If some have yet "
            "to be entered, this forecast is too low: set arrivals.incomplete_days=%d. "
            "A steady delay is learnt without it, from the fourth export on",
            admitted, bc_date_format(n->cut->as_of - days + 1).text, usual, days);
}

bc_snapshot *bc_nowcast(const bc_snapshot *history, const bc_past_exports *past, bc_day as_of,
                        int incomplete_days, bc_findings *findings)
{
    nowcast n = {.cut = bc_snapshot_cut(history, as_of),
                 .newest = history->days - 1,
                 .incomplete_days = incomplete_days,
                 .findings = findings};
    double beds_said = beds_taken(n.cut);
    recall_exports(&n, past);
    if (n.export_count || incomplete_days) {
        if (n.cut->stay_count)
            complete_rows(&n);
        else
            complete_counts(&n);
    }
    if (findings)
        warn(&n, beds_said);
    free(n.exports);
    return n.cut;
}
