#include "multistate/terms.h"

#include "multistate/warn.h"

#include <stdlib.h>
#include <string.h>

static const double DECADE = 10, MONTH_DAYS = 30;

/* Priors are on the log hazard ratio. Those of interactions are narrow: it takes many events to
 * show that an effect changes with age. */
static const struct {
    const char *name;
    double prior_sd;
} built_in[BC_TERM_FURTHER] = {
    [BC_TERM_AGE] = {"age", 1},
    [BC_TERM_MALE] = {"male", 1},
    [BC_TERM_SEVERE] = {"severe", 1},
    [BC_TERM_CRITICAL] = {"critical", 1},
    [BC_TERM_DATE] = {"admission_month", 0.5},
    [BC_TERM_DAYS] = {"days_in_hospital", 0.5},
    [BC_TERM_ICU_BEFORE] = {"icu_before", 1},
    [BC_TERM_READMITTED] = {"readmitted", 1},
    [BC_TERM_AGE_DAYS] = {"age_x_days_in_hospital", 0.1},
    [BC_TERM_AGE_ICU_BEFORE] = {"age_x_icu_before", 0.2},
    [BC_TERM_AGE_MALE] = {"age_x_male", 0.2},
    [BC_TERM_AGE_SEVERE] = {"age_x_severe", 0.2},
    [BC_TERM_AGE_CRITICAL] = {"age_x_critical", 0.2},
};
static const double FURTHER_PRIOR_SD = 0.5; /* for a difference of one bc_trait_summary.unit */

bc_traits bc_episode_traits(const bc_episodes *all, const bc_episode *episode)
{
    const bc_snapshot *snapshot = all->snapshot;
    const bc_stay *stay = episode->stay;
    size_t columns = (size_t)snapshot->covariate_names.count;
    return (bc_traits){
        .admitted = episode->admitted,
        .age = stay->age,
        .sex = stay->sex,
        .severity = stay->severity,
        .first_night = episode->spell_count ? bc_episode_spells(all, episode)->state
                                            : (bc_state)bc_stay_visits(snapshot, stay)->unit,
        .column_names = &snapshot->covariate_names,
        .columns = columns ? snapshot->covariates + (stay - snapshot->stays) * columns : NULL};
}

static bool is_trait(int term)
{
    return term < BC_TERM_DAYS || term >= BC_TERM_FURTHER;
}

/* NAN if it is not known. Without a severity, a first night in the ICU counts as critical. */
static double trait_value(const bc_terms *terms, const bc_traits *traits, int term)
{
    bool in_icu = traits->first_night == BC_STATE_ICU;
    switch (term) {
    case BC_TERM_AGE:
        return traits->age;
    case BC_TERM_MALE:
        return traits->sex ? (double)(traits->sex == BC_MALE) : NAN;
    case BC_TERM_SEVERE:
        return traits->severity || in_icu ? (double)(traits->severity == BC_SEVERE) : NAN;
    case BC_TERM_CRITICAL:
        return traits->severity ? traits->severity == BC_CRITICAL : in_icu;
    case BC_TERM_DATE:
        return traits->admitted / MONTH_DAYS;
    default: {
        const char *name = terms->further.items[term - BC_TERM_FURTHER];
        int column = bc_strings_find(traits->column_names, name);
        return column < 0 ? NAN : traits->columns[column];
    }
    }
}

static bc_trait_summary summarise(const bc_terms *terms, const bc_episodes *all, int term)
{
    bc_trait_summary summary = {.least = INFINITY, .most = -INFINITY, .unit = 1};
    double squares = 0;
    bool yes_or_no = true;
    for (int i = 0; i < all->count; i++) {
        bc_traits traits = bc_episode_traits(all, &all->episodes[i]);
        double value = trait_value(terms, &traits, term), deviation = value - summary.mean;
        if (isnan(value) || (term == BC_TERM_SEVERE && !traits.severity)) {
            summary.missing++;
            continue;
        }
        summary.mean += deviation / ++summary.known; /* Welford (1962) */
        squares += deviation * (value - summary.mean);
        summary.least = fmin(summary.least, value);
        summary.most = fmax(summary.most, value);
        yes_or_no &= value == 0 || value == 1;
    }
    if (summary.known == 0) {
        summary.least = summary.most = 0;
    } else if (term == BC_TERM_AGE) {
        summary.origin = DECADE * round(summary.mean / DECADE);
    } else if (!yes_or_no || term == BC_TERM_DATE) {
        summary.origin = summary.mean;
        summary.unit = 2 * sqrt(squares / summary.known);
    }
    return summary;
}

static int by_bytes(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Later exports may bring other columns, or another order; neither may change today's fit. */
static bc_strings columns_with_values(const bc_snapshot *snapshot)
{
    bc_strings names = {0};
    size_t columns = (size_t)snapshot->covariate_names.count;
    for (size_t column = 0; column < columns; column++)
        for (int i = 0; i < snapshot->stay_count; i++)
            if (!isnan(snapshot->covariates[i * columns + column])) {
                bc_strings_add(&names, "%s", snapshot->covariate_names.items[column]);
                break;
            }
    if (names.count)
        qsort(names.items, (size_t)names.count, sizeof *names.items, by_bytes);
    return names;
}

bc_terms bc_terms_new(const bc_episodes *episodes)
{
    bc_terms terms = {.further = columns_with_values(episodes->snapshot)};
    for (int term = 0; term < BC_TERM_FURTHER; term++)
        bc_strings_add(&terms.names, "%s", built_in[term].name);
    for (int i = 0; i < terms.further.count; i++) {
        const char *name = terms.further.items[i];
        bc_strings_add(&terms.names, "%s%s", name,
                       bc_strings_find(&terms.names, name) < 0 ? "" : "_column");
    }
    terms.summaries = bc_alloc((size_t)terms.names.count, sizeof *terms.summaries);
    for (int term = 0; term < terms.names.count; term++)
        if (is_trait(term))
            terms.summaries[term] = summarise(&terms, episodes, term);
    for (int i = 0; i < episodes->spell_count; i++)
        terms.most_hospital_days =
            BC_MAX(terms.most_hospital_days, episodes->spells[i].history.hospital_days);
    return terms;
}

void bc_terms_free(bc_terms *terms)
{
    bc_strings_free(&terms->names);
    bc_strings_free(&terms->further);
    free(terms->summaries);
}

void bc_terms_row(const bc_terms *terms, const bc_traits *traits, bc_prior_care history, float *row)
{
    for (int term = 0; term < terms->names.count; term++) {
        if (!is_trait(term))
            continue;
        const bc_trait_summary *seen = &terms->summaries[term];
        double value = trait_value(terms, traits, term);
        value = isnan(value) ? seen->mean : BC_MAX(seen->least, BC_MIN(value, seen->most));
        row[term] = (float)((value - seen->origin) / (term == BC_TERM_AGE ? DECADE : 1));
    }
    row[BC_TERM_AGE_MALE] = row[BC_TERM_AGE] * row[BC_TERM_MALE];
    row[BC_TERM_AGE_SEVERE] = row[BC_TERM_AGE] * row[BC_TERM_SEVERE];
    row[BC_TERM_AGE_CRITICAL] = row[BC_TERM_AGE] * row[BC_TERM_CRITICAL];
    bc_terms_set_history(history, terms->most_hospital_days, row);
}

double bc_terms_precision(const bc_terms *terms, int term)
{
    const bc_trait_summary *seen = &terms->summaries[term];
    double per_sd =
        term < BC_TERM_FURTHER ? 1 / built_in[term].prior_sd : seen->unit / FURTHER_PRIOR_SD;
    if (term == BC_TERM_DATE) /* in a long history, the prior is on the drift over most of it */
        per_sd *= fmax(seen->unit, 1);
    return per_sd * per_sd;
}

/* The export's column behind a term, or NULL for one that adds none. */
static const char *column_of(const bc_terms *terms, int term)
{
    static const char *const columns[BC_TERM_FURTHER] = {"age", "sex", "severity"};
    return term < BC_TERM_FURTHER ? columns[term] : terms->further.items[term - BC_TERM_FURTHER];
}

static bool column_varies(const bc_terms *terms, int term)
{
    const bc_trait_summary *seen = &terms->summaries[term];
    const bc_trait_summary *critical = &terms->summaries[BC_TERM_CRITICAL];
    return seen->least < seen->most || (term == BC_TERM_SEVERE && critical->least < critical->most);
}

void bc_terms_warn(const bc_terms *terms, bc_strings *warnings)
{
    bc_strings constant = {0}, partial = {0};
    for (int term = 0; term < terms->names.count; term++) {
        const bc_trait_summary *seen = &terms->summaries[term];
        const char *name = column_of(terms, term);
        if (!name || !seen->known)
            continue;
        if (!column_varies(terms, term))
            bc_strings_add(&constant, "%s", name);
        else if (seen->missing)
            bc_strings_add(&partial, "%s (%d of %d)", name, seen->missing,
                           seen->missing + seen->known);
    }
    bc_warn_of_list(warnings, "the multistate model leaves out constant columns", &constant);
    bc_warn_of_list(warnings, "the multistate model takes missing values as the mean", &partial);
}

void bc_terms_warn_of_patient(const bc_terms *terms, const bc_traits *traits, bc_strings *warnings)
{
    bc_strings unused = {0}, unknown = {0}, beyond = {0};
    for (int term = 0; term < terms->names.count; term++) {
        const bc_trait_summary *seen = &terms->summaries[term];
        const char *name = column_of(terms, term);
        if (!name)
            continue;
        double value = trait_value(terms, traits, term);
        if (!seen->known && (term == BC_TERM_SEVERE ? traits->severity != 0 : !isnan(value)))
            bc_strings_add(&unused, "%s", name);
        else if (isnan(value) && column_varies(terms, term))
            bc_strings_add(&unknown, "%s", name);
        else if (value < seen->least || value > seen->most)
            bc_strings_add(&beyond, "%s", name);
    }
    bc_warn_of_list(warnings, "not in the data, and so without effect", &unused);
    bc_warn_of_list(warnings, "not known for this patient, and taken as the mean", &unknown);
    bc_warn_of_list(warnings, "beyond what the data holds, and taken as its nearest value",
                    &beyond);
}
