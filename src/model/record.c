#include "model/record.h"

#include "model/arrivals/batches.h"
#include "model/gaps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A flow that has not been reported for this long has been given up. */
enum { LAPSED_DAYS = 14 };

int bc_series_last_known(const double *series, int day)
{
    while (series && day >= 0 && isnan(series[day]))
        day--;
    return series ? day : -1;
}

/* A copy of one series over the given days, or NULL if none of them is known. */
static double *window(const bc_snapshot *snapshot, bc_series series, bc_day first_day, int days)
{
    double *copy = bc_alloc((size_t)days, sizeof *copy);
    for (int t = 0; t < days; t++) {
        int index = first_day + t - snapshot->first_day;
        copy[t] = index >= 0 && index < snapshot->days ? snapshot->series[series][index] : NAN;
    }
    if (bc_series_last_known(copy, days - 1) >= 0)
        return copy;
    free(copy);
    return NULL;
}

void bc_record_drop(bc_record *record, bc_series series)
{
    free(record->series[series]);
    record->series[series] = NULL;
}

void bc_record_skip(bc_record *record, int days)
{
    record->first_day += days;
    record->days -= days;
    for (int s = 0; s < BC_SERIES_COUNT; s++) {
        if (record->series[s])
            memmove(record->series[s], record->series[s] + days,
                    (size_t)record->days * sizeof(double));
        if (s < BC_SERIES_ADMISSIONS &&
            bc_series_last_known(record->series[s], record->days - 1) < 0)
            bc_record_drop(record, (bc_series)s);
    }
}

static void clean_flow(bc_record *record, bc_series series, bc_strings *warnings)
{
    double *flow = record->series[series];
    int today = record->days - 1, last = bc_series_last_known(flow, today), corrections = 0;
    if (last < 0)
        return;
    if (today - last >= LAPSED_DAYS) {
        bc_strings_add(warnings, "%s were last reported on %s, and are not used",
                       bc_series_names[series], bc_date_format(record->first_day + last).text);
        bc_record_drop(record, series);
        return;
    }
    for (int t = 0; t <= today; t++) {
        corrections += flow[t] < 0 && today - t < LAPSED_DAYS;
        if (flow[t] < 0 || today - t < record->incomplete_days)
            flow[t] = NAN;
    }
    if (corrections)
        bc_strings_add(warnings, "%s are negative on %d recent day%s, taken as not known",
                       bc_series_names[series], corrections, corrections == 1 ? "" : "s");
}

/* Sets the first day of each flow that began late. A flow that the settings ask for is kept. */
static void check_flows(bc_record *record, const bc_fit_input *input, int *first_days,
                        bc_strings *warnings)
{
    static const bc_series flows[] = {BC_SERIES_ADMISSIONS, BC_SERIES_ICU_ADMISSIONS,
                                      BC_SERIES_CASES};
    const bc_settings *settings = input->settings;
    bool automatic = bc_settings_is(settings, "arrivals.source", "auto") && !input->source;
    const bool may_drop[] = {automatic && bc_settings_is(settings, "forecast.level", "auto"), true,
                             automatic && !bc_settings_given(settings, "arrivals.hospital_factor")};
    for (size_t i = 0; i < BC_COUNT(flows); i++) {
        first_days[flows[i]] = bc_gaps_mend_late_flow(record, flows[i], may_drop[i], warnings);
        if (may_drop[i])
            bc_gaps_drop_if_sparse(record, flows[i], warnings);
    }
}

static bool choose_level(bc_record *record, const bc_fit_input *input, bc_error *error)
{
    static const char order[] = "ACBD"; /* from the most information to the least */
    static const char *const needs[] = {"patient rows", "admissions and discharges", "admissions"};
    bool admissions = record->series[BC_SERIES_ADMISSIONS];
    const bool has[] = {input->site->stay_count > 0,
                        admissions && record->series[BC_SERIES_DISCHARGES], admissions, true};
    const char *wanted = bc_settings_text(input->settings, "forecast.level");
    int rank = 0;
    while (wanted[1] ? !has[rank] : order[rank] != wanted[0])
        rank++;
    if (!has[rank])
        return bc_fail(error, BC_USAGE, "forecast.level: level %s needs %s, which this site lacks",
                       wanted, needs[rank]);
    record->level = order[rank];
    if (!wanted[1] && record->level == 'B') {
        bc_record_drop(record, BC_SERIES_DISCHARGES);
        bc_record_drop(record, BC_SERIES_ICU_DISCHARGES);
    }
    for (int s = BC_SERIES_ADMISSIONS; !wanted[1] && wanted[0] == 'D' && s < BC_SERIES_CASES; s++)
        bc_record_drop(record, (bc_series)s);
    return true;
}

/* Entries to the ICU follow from its census and its exits. */
static void infer_icu_admissions(bc_record *record)
{
    const double *census = record->series[BC_SERIES_ICU];
    const double *exits = record->series[BC_SERIES_ICU_DISCHARGES];
    if (record->series[BC_SERIES_ICU_ADMISSIONS] || !census || !exits)
        return;
    double *entries = bc_alloc((size_t)record->days, sizeof *entries);
    for (int t = 0; t < record->days; t++) {
        entries[t] = t ? census[t] - census[t - 1] + exits[t] : NAN;
        entries[t] = entries[t] < 0 ? 0 : entries[t];
    }
    record->series[BC_SERIES_ICU_ADMISSIONS] = entries;
}

static void choose_units(bc_record *record, bc_strings *warnings)
{
    double **series = record->series;
    if (!series[BC_SERIES_WARD] && !series[BC_SERIES_ICU] && series[BC_SERIES_HOSPITALIZED]) {
        series[BC_SERIES_WARD] =
            bc_copy(series[BC_SERIES_HOSPITALIZED], (size_t)record->days, sizeof(double));
        bc_record_drop(record, BC_SERIES_ICU_ADMISSIONS);
    }
    record->without_icu =
        series[BC_SERIES_WARD] && !series[BC_SERIES_ICU] && !series[BC_SERIES_ICU_ADMISSIONS];
    if (record->without_icu)
        bc_strings_add(warnings, "no ICU counts are reported: every bed is taken as a ward bed");

    if (!series[BC_SERIES_WARD] && !series[BC_SERIES_ADMISSIONS] && series[BC_SERIES_ICU]) {
        bc_strings_add(warnings, "only the ICU is reported: ward beds are not forecast");
        record->lead = BC_ICU;
        series[BC_SERIES_ADMISSIONS] = series[BC_SERIES_ICU_ADMISSIONS];
        series[BC_SERIES_ICU_ADMISSIONS] = NULL;
    }
}

static bool books_balance(const bc_record *record, bc_series entries, bc_series exits,
                          bc_series beds)
{
    const double *in = record->series[entries], *out = record->series[exits],
                 *census = record->series[beds];
    double gap = 0, moves = 0;
    for (int t = BC_MAX(record->days - 90, 1); in && out && census && t < record->days; t++) {
        double unexplained = census[t] - census[t - 1] - in[t] + out[t];
        if (!isnan(unexplained)) {
            gap += fabs(unexplained);
            moves += in[t] + out[t];
        }
    }
    return moves > 0 && gap <= 0.02 * moves;
}

/* Where the books balance, a day without admissions had none. */
static void spread_batches(bc_record *record, bc_series series, bc_strings *warnings)
{
    if (!record->series[series] || (record->balanced && series != BC_SERIES_CASES))
        return;
    int last = bc_batches_spread(record->series[series], record->days);
    if (last >= 0 && record->days - last <= 7)
        bc_strings_add(
            warnings,
            "%s seem to be reported in batches: empty days among them are not taken as zero",
            bc_series_names[series]);
}

static bool choose_source(bc_record *record, const bc_fit_input *input, bc_error *error)
{
    const bc_settings *settings = input->settings;
    bool admissions = record->series[BC_SERIES_ADMISSIONS], cases = record->series[BC_SERIES_CASES];
    bool wants_admissions = bc_settings_is(settings, "arrivals.source", "admissions");
    bool wants_cases = bc_settings_is(settings, "arrivals.source", "cases") ||
                       (input->source && !wants_admissions);
    if (wants_admissions && !admissions)
        return bc_fail(error, BC_USAGE, "arrivals.source: there are no admissions at level %c",
                       record->level);
    if (wants_cases && !cases)
        return bc_fail(error, BC_USAGE, "arrivals.source: %s has no recent cases",
                       (input->source ? input->source : input->site)->site);
    if (wants_cases || (cases && !admissions))
        record->source = BC_SERIES_CASES;
    else
        record->source = admissions ? BC_SERIES_ADMISSIONS : (bc_series)record->lead;
    return record->series[record->source] ||
           bc_fail(error, BC_BAD_DATA, "there is no recent census, and no admissions or cases");
}

static void read_beyond_window(bc_record *record, const bc_fit_input *input)
{
    bc_series source = record->source;
    bool is_flow = source >= BC_SERIES_ADMISSIONS;
    const bc_snapshot *from =
        source == BC_SERIES_CASES && input->source ? input->source : input->site;
    if (is_flow) {
        record->whole_days = BC_MAX(from->days - record->incomplete_days, 0);
        record->whole_source = window(from, source, from->first_day, record->whole_days);
    }
    if (input->region && from == input->site)
        record->region = window(input->region, is_flow ? source : BC_SERIES_HOSPITALIZED,
                                record->first_day, record->days);
    for (int t = BC_MAX(record->days - record->incomplete_days, 0);
         record->region && t < record->days; t++)
        record->region[t] = NAN;
}

bool bc_record_read(bc_record *record, const bc_fit_input *input, bc_strings *warnings,
                    bc_error *error)
{
    const bc_snapshot *site = input->site;
    int days = site->days;
    if (input->source) /* its cases may begin before our own data */
        days = BC_MAX(days, input->source->days);
    days = BC_MIN(days, BC_RECORD_DAYS);
    *record = (bc_record){
        .first_day = site->as_of - days + 1,
        .days = days,
        .incomplete_days = bc_settings_int(input->settings, "arrivals.incomplete_days"),
    };
    for (int s = 0; s < BC_SERIES_COUNT; s++) {
        const bc_snapshot *from = s == BC_SERIES_CASES && input->source ? input->source : site;
        record->series[s] = window(from, (bc_series)s, record->first_day, days);
        if (s >= BC_SERIES_ADMISSIONS)
            clean_flow(record, (bc_series)s, warnings);
    }
    if (site->stay_count > 0)
        bc_gaps_skip_lead_in(record, warnings);
    bc_gaps_split_total(record, warnings);
    int first_days[BC_SERIES_COUNT] = {0};
    check_flows(record, input, first_days, warnings);
    if (!choose_level(record, input, error))
        return false;
    record->icu_balanced =
        record->level == 'A' ||
        books_balance(record, BC_SERIES_ICU_ADMISSIONS, BC_SERIES_ICU_DISCHARGES, BC_SERIES_ICU);
    infer_icu_admissions(record);
    choose_units(record, warnings);
    record->balanced =
        record->level == 'A' ||
        books_balance(record, BC_SERIES_ADMISSIONS, BC_SERIES_DISCHARGES, BC_SERIES_HOSPITALIZED);
    spread_batches(record, BC_SERIES_ADMISSIONS, warnings);
    spread_batches(record, BC_SERIES_CASES, warnings);
    if (!choose_source(record, input, error))
        return false;
    /* The census of days without the source's counts would seem to have come from nowhere. */
    bc_record_skip(record, first_days[record->source]);
    read_beyond_window(record, input);
    return true;
}

void bc_record_free(bc_record *record)
{
    for (int s = 0; s < BC_SERIES_COUNT; s++)
        free(record->series[s]);
    free(record->region);
    free(record->whole_source);
}
