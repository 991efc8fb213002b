/* What the fitted multistate model has to tell people. */
#include "multistate/hazards.h"

#include "multistate/warn.h"

#include <stdlib.h>

enum { FEW_EVENTS = 10 };
static const double Z_95 = 1.959963984540054;
static const char PART[] = "multistate";

bc_estimate bc_hazard_ratio(const bc_cox_term *term)
{
    double margin = Z_95 * term->standard_error;
    return (bc_estimate){exp(term->coefficient), exp(term->coefficient - margin),
                         exp(term->coefficient + margin)};
}

static void describe_term(bc_parameter *ratio, const bc_terms *terms, int term)
{
    const bc_trait_summary *age = &terms->summaries[BC_TERM_AGE];
    if (term == BC_TERM_AGE)
        bc_parameter_describe(ratio, "hazard ratio for 10 years");
    else if (term == BC_TERM_DATE)
        bc_parameter_describe(ratio, "hazard ratio for admission 30 days later");
    else if (term >= BC_TERM_AGE_DAYS && term < BC_TERM_FURTHER)
        bc_parameter_describe(ratio, "change in that ratio for 10 years");
    else if (term >= BC_TERM_FURTHER || term == BC_TERM_READMITTED || !age->known)
        bc_parameter_describe(ratio, "hazard ratio%s",
                              term == BC_TERM_DAYS ? " for a doubling" : "");
    else
        bc_parameter_describe(ratio, "hazard ratio%s at age %.0f",
                              term == BC_TERM_DAYS ? " for a doubling," : "", age->origin);
}

static void add_transition(const bc_transition *transition, const char *name, const bc_terms *terms,
                           bc_findings *findings)
{
    bc_parameter *whole = bc_findings_add(findings, PART, name, transition->recent, "fitted");
    whole->count = transition->events;
    bc_parameter_describe(whole, "recent hazard over that of the whole history");
    for (int term = 0; term < terms->names.count; term++) {
        const bc_cox_term *fit = &transition->terms[term];
        if (fit->status != BC_COX_FITTED)
            continue;
        char *full_name = bc_format("%s.%s", name, terms->names.items[term]);
        bc_estimate estimate = bc_hazard_ratio(fit);
        bc_parameter *ratio = bc_findings_add(findings, PART, full_name, estimate.value, "fitted");
        free(full_name);
        ratio->low = estimate.low;
        ratio->high = estimate.high;
        ratio->count = transition->events;
        describe_term(ratio, terms, term);
    }
}

void bc_hazards_describe(const bc_hazards *hazards, const bc_terms *terms, bc_findings *findings)
{
    for (int from = 0; from < BC_PLACES; from++)
        for (int exit = 0; exit < BC_EXITS; exit++)
            if (hazards->places[from].exits[exit].events)
                add_transition(&hazards->places[from].exits[exit], bc_transition_names[from][exit],
                               terms, findings);
}

static void warn_of_unbounded(const bc_transition *transition, const char *name,
                              const bc_terms *terms, bc_strings *warnings)
{
    bc_strings unbounded = {0};
    for (int term = 0; term < terms->names.count; term++)
        if (transition->terms[term].status == BC_COX_UNBOUNDED)
            bc_strings_add(&unbounded, "%s", terms->names.items[term]);
    char *lead = bc_format("%s leaves out terms that have no finite estimate", name);
    bc_warn_of_list(warnings, lead, &unbounded);
    free(lead);
}

void bc_hazards_warn(const bc_hazards *hazards, const bc_study *study, bc_strings *warnings)
{
    for (int from = 0; from < BC_PLACES; from++)
        for (int exit = 0; exit < BC_EXITS; exit++)
            if (hazards->places[from].exits[exit].assumed && hazards->places[from].rows)
                bc_strings_add(warnings, "nobody has made the move %s yet, so its rate is assumed",
                               bc_transition_names[from][exit]);
    const bc_episodes *episodes = &study->episodes;
    if (episodes->known_outcomes && episodes->unknown_outcomes)
        bc_strings_add(warnings,
                       "%d of %d finished stays have no outcome and count as discharges, so deaths "
                       "may be too low",
                       episodes->unknown_outcomes,
                       episodes->known_outcomes + episodes->unknown_outcomes);
}

void bc_hazards_warn_of_ratios(const bc_hazards *hazards, const bc_study *study,
                               bc_strings *warnings)
{
    bc_strings rare = {0};
    for (int from = 0; from < BC_PLACES; from++)
        for (int exit = 0; exit < BC_EXITS; exit++) {
            const bc_transition *transition = &hazards->places[from].exits[exit];
            const char *name = bc_transition_names[from][exit];
            if (transition->events == 0)
                continue;
            warn_of_unbounded(transition, name, &study->terms, warnings);
            if (transition->events < FEW_EVENTS)
                bc_strings_add(&rare, "%s (%d)", name, transition->events);
        }
    bc_warn_of_list(warnings, "the hazard ratios of rare moves say little", &rare);
    bc_terms_warn(&study->terms, warnings);
}
