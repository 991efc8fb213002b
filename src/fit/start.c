#include "fit/start.h"

#include "fit/stays/life_table.h"
#include "stats/scalar.h"

#include <stdlib.h>

/* A cohort costs time in every replication, so one that is this unlikely to matter is left out. */
static const double NEGLIGIBLE_PATIENTS = 1e-4;

static double elapsed_days(const bc_stay_estimate *estimate, bc_position position, int nights)
{
    return nights + (position == BC_IN_FIRST_WARD ? estimate->first_night_days : 0.5);
}

static void warn_of_outstayers(const bc_start *start, const bc_stays *stays, bc_strings *warnings)
{
    int patients = 0;
    for (const bc_cohort *c = start->cohorts; c < start->cohorts + start->cohort_count; c++)
        if (bc_law_survival(&stays->laws[bc_position_stage(c->position)], c->elapsed_days) < 1e-300)
            patients += c->patients;
    if (patients)
        bc_strings_add(
            warnings,
            "%d patient%s stayed longer than the law of their stay allows, and will stay "
            "as long again as a newcomer",
            patients, patients == 1 ? " has" : "s have");
}

bc_start bc_start_from_rows(const bc_snapshot *snapshot, const bc_stay_estimate *estimate,
                            bc_strings *warnings)
{
    int(*counts)[BC_POSITIONS] = bc_alloc((size_t)snapshot->days, sizeof *counts);
    for (int i = 0; i < snapshot->stay_count; i++)
        if (bc_stay_last_visit(snapshot, &snapshot->stays[i])->end == BC_NO_DAY) {
            int nights = 0;
            bc_position position = bc_stay_position(snapshot, &snapshot->stays[i], &nights);
            counts[nights][position]++;
        }
    bc_start start = {0};
    for (int position = 0; position < BC_POSITIONS; position++)
        for (int nights = 0; nights < snapshot->days; nights++) {
            int patients = counts[nights][position];
            start.census[bc_position_class((bc_position)position)] += patients;
            if (patients)
                *BC_APPEND(start.cohorts, start.cohort_count) =
                    (bc_cohort){(bc_position)position,
                                elapsed_days(estimate, (bc_position)position, nights), patients, 1};
        }
    free(counts);
    warn_of_outstayers(&start, &estimate->stays, warnings);
    return start;
}

/* One position's past: who came to it on each day, and how likely they are to be there still. */
typedef struct {
    double *entries, entries_before;
    bool counted; /* the entries are a count of people, and not an expectation */
    bc_kernel present;
} entries_by_day;

typedef struct {
    const bc_inflow *inflow;
    int today;
    entries_by_day positions[BC_POSITIONS];
} past;

static double entries_ago(const past *p, const entries_by_day *h, int nights)
{
    return nights <= p->today ? h->entries[p->today - nights] : h->entries_before;
}

static double expected_on(const past *p, bc_class unit, int day)
{
    double sum = 0;
    for (int position = 0; position < BC_POSITIONS; position++) {
        const entries_by_day *h = &p->positions[position];
        if (bc_position_class((bc_position)position) == unit)
            sum += bc_kernel_apply(&h->present, h->entries, day, h->entries_before);
    }
    return sum;
}

static entries_by_day delayed(const entries_by_day *from, const bc_kernel *delay, int days,
                              const bc_law *law)
{
    entries_by_day h = {.entries =
                            bc_kernel_filter(delay, from->entries, days, from->entries_before),
                        .present = bc_kernel_survival(law)};
    h.entries_before = bc_kernel_apply(delay, NULL, -1, from->entries_before);
    return h;
}

static past recall(const bc_inflow *inflow, const bc_stay_estimate *estimate)
{
    const bc_history *history = inflow->history;
    const bc_law *laws = estimate->stays.laws;
    const bc_branches *b = &estimate->stays.branches;
    past p = {.inflow = inflow, .today = history->days - 1};

    entries_by_day *first = &p.positions[BC_IN_FIRST_WARD];
    bc_kernel scale = {.length = 1, .at = {estimate->ratio}};
    *first = delayed(&(entries_by_day){inflow->own.flow, inflow->flow_before, false, {0}}, &scale,
                     history->days, &laws[BC_STAGE_WARD]);
    first->counted = history->source == BC_SERIES_ADMISSIONS;
    for (int t = 0; !first->counted && history->series[BC_SERIES_ADMISSIONS] && t <= p.today; t++)
        if (!isnan(history->series[BC_SERIES_ADMISSIONS][t]))
            first->entries[t] = history->series[BC_SERIES_ADMISSIONS][t];
    bc_kernel waiting = bc_kernel_survival(&laws[BC_STAGE_BEFORE_ICU]);
    first->present.length = BC_MAX(first->present.length, waiting.length);
    for (int j = 0; j < first->present.length; j++)
        first->present.at[j] =
            (1 - b->p_icu) * first->present.at[j] + b->p_icu * (1 - b->p_direct) * waiting.at[j];

    entries_by_day *icu = &p.positions[BC_IN_ICU];
    bc_kernel wait = bc_kernel_ending(&waiting);
    bc_kernel entry = bc_kernel_mix(b->p_icu * b->p_direct, b->p_icu * (1 - b->p_direct), &wait);
    *icu = delayed(first, &entry, history->days, &laws[BC_STAGE_ICU]);
    const double *counted = history->series[BC_SERIES_ICU_ADMISSIONS];
    icu->counted = counted || (first->counted && history->lead == BC_ICU);
    for (int t = 0; counted && t <= p.today; t++)
        icu->entries[t] = isnan(counted[t]) ? icu->entries[t] : counted[t];

    bc_kernel leaving = bc_kernel_ending(&icu->present);
    bc_kernel stepping_down = bc_kernel_mix(0, b->p_step_down, &leaving);
    p.positions[BC_IN_WARD_AFTER_ICU] =
        delayed(icu, &stepping_down, history->days, &laws[BC_STAGE_AFTER_ICU]);
    return p;
}

/* Level C: those who came before days with more exits than expected are likelier to have gone. */
static void weigh_by_exits(const past *p, entries_by_day *h, const double *exits, double surplus)
{
    bc_kernel leaving = bc_kernel_ending(&h->present), adjusted = h->present;
    leaving.at[0] =
        0; /* for first ward visits that also holds those who went straight to the ICU */
    double factors[BC_KERNEL_DAYS], observed = 0, expected = 0; /* the paper's g_j, by nights ago */
    for (int ago = 0; ago < leaving.length; ago++) {
        int day = p->today - ago;
        double due = day >= 0 ? bc_kernel_apply(&leaving, h->entries, day, h->entries_before) : 0;
        factors[ago] = day >= 0 && due > 0 ? exits[day] / due : NAN;
        observed += isnan(factors[ago]) ? 0 : exits[day];
        expected += isnan(factors[ago]) ? 0 : due;
    }
    /* Only the pattern is used, as exits and entries are seldom counted alike. */
    for (int ago = 0; ago < leaving.length; ago++)
        factors[ago] =
            isnan(factors[ago]) || observed == 0 ? 1 : factors[ago] * expected / observed;
    for (int nights = 0; nights < leaving.length; nights++) {
        double gone = 1 - h->present.at[0], there = surplus * h->present.at[nights];
        for (int j = 1; j <= nights; j++)
            gone += leaving.at[j] * factors[nights - j];
        adjusted.at[nights] = there > 0 ? there / (there + gone) : 0;
    }
    h->present = adjusted;
}

/* The census of the as-of day; or the last one, carried forward by the expected flows. */
static int find_census(const past *p, bc_class unit, bc_strings *warnings)
{
    const bc_history *history = p->inflow->history;
    const double *census = history->series[unit];
    int last = bc_series_last_known(census, p->today);
    if (last == p->today)
        return (int)lround(census[last]);
    if (unit == BC_ICU ? history->without_icu : history->lead == BC_ICU)
        return 0;
    double estimate = expected_on(p, unit, p->today);
    if (last >= 0) {
        const bc_kernel *present =
            &p->positions[unit == BC_ICU ? BC_IN_ICU : BC_IN_FIRST_WARD].present;
        double surplus = census[last] - expected_on(p, unit, last);
        estimate += surplus * bc_census_filter_remaining(p->inflow->classes[unit].filter, present,
                                                         last, p->today - last);
        if (unit == history->lead ||
            last != bc_series_last_known(history->series[history->lead], p->today))
            bc_strings_add(warnings, "the last %s census is of %s: today's is an estimate",
                           bc_class_names[unit], bc_date_format(history->first_day + last).text);
    } else {
        bc_strings_add(warnings, "there is no %s census: today's is an estimate from the %s",
                       bc_class_names[unit], bc_series_names[history->source]);
    }
    return (int)lround(bc_clamp(estimate, 0, 1e7));
}

/* `unrecorded` more are expected on each day, beyond the entries. */
static int add_cohorts(bc_start *start, const past *p, bc_position position,
                       const bc_stay_estimate *estimate, double unrecorded)
{
    const entries_by_day *h = &p->positions[position];
    int all = 0;
    for (int nights = 0; nights < h->present.length; nights++) {
        double entries = entries_ago(p, h, nights), expected = entries + unrecorded;
        /* An expectation becomes several times as many people, each less likely: near Poisson. */
        bool exact = h->counted && nights <= p->today;
        double patients = ceil(fmin(exact ? entries - 1e-9 + 4 * unrecorded : 4 * expected, 1e7));
        if (patients < 1 || expected * h->present.at[nights] < NEGLIGIBLE_PATIENTS)
            continue;
        *BC_APPEND(start->cohorts, start->cohort_count) =
            (bc_cohort){position, elapsed_days(estimate, position, nights), (int)patients,
                        bc_clamp(h->present.at[nights] * expected / patients, 1e-12, 1 - 1e-9)};
        all += (int)patients;
    }
    return all;
}

static void add_unit(bc_start *start, past *p, bc_class unit, const bc_stay_estimate *estimate,
                     bc_strings *warnings)
{
    const bc_history *history = p->inflow->history;
    int census = start->census[unit] = find_census(p, unit, warnings);
    if (census == 0)
        return;
    bc_position main = unit == BC_ICU ? BC_IN_ICU : BC_IN_FIRST_WARD;
    entries_by_day *h = &p->positions[main];
    double expected = expected_on(p, unit, p->today);
    const double *exits =
        history->series[unit == BC_ICU ? BC_SERIES_ICU_DISCHARGES : BC_SERIES_DISCHARGES];
    if (exits && h->counted && expected > 0)
        weigh_by_exits(p, h, exits, census / expected);

    /* Where the entries cannot account for the census, the rest came unrecorded at a steady rate.
     */
    int first_cohort = start->cohort_count, candidates = 0;
    if (census <= expected + 4 * sqrt(expected))
        candidates = add_cohorts(start, p, main, estimate, 0);
    if (candidates < census) {
        start->cohort_count = first_cohort;
        if (!(h->present.at[0] > 1e-6)) /* nobody is expected to come this way at all */
            h->present = bc_kernel_survival(&estimate->stays.laws[unit]);
        double missing = fmax(census - expected, census / 3.0);
        add_cohorts(start, p, main, estimate, missing / bc_kernel_apply(&h->present, NULL, -1, 1));
        if (h->counted && expected < census / 2.0 && census >= 10)
            bc_strings_add(warnings,
                           "recorded admissions explain only %.0f of the %d %s beds taken: the "
                           "others' time so far is assumed",
                           expected, census, bc_class_names[unit]);
    }
    if (unit == BC_WARD)
        add_cohorts(start, p, BC_IN_WARD_AFTER_ICU, estimate, 0);
}

bc_start bc_start_from_counts(const bc_inflow *inflow, const bc_stay_estimate *estimate,
                              bc_strings *warnings)
{
    past p = recall(inflow, estimate);
    bc_start start = {0};
    for (int unit = 0; unit < BC_CLASSES; unit++)
        add_unit(&start, &p, (bc_class)unit, estimate, warnings);
    for (int position = 0; position < BC_POSITIONS; position++)
        free(p.positions[position].entries);
    return start;
}

/* With exponential stays and Poisson admissions, whose census keeps a variance of its mean. */
double bc_start_sd(const bc_history *history, const bc_model *model)
{
    int today = history->days - 1,
        last = bc_series_last_known(history->series[history->lead], today);
    double stays = (today - last) / bc_law_mean(&model->stays.laws[history->lead]);
    return sqrt(model->start.census[history->lead] * (last < 0 ? 1 : -expm1(-2 * stays)));
}
