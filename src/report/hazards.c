/* The Cox fits, with all that another program needs to repeat them. */
#include "report/patients.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

enum { EXACT_DIGITS = 12 };

static void add_ratio(bc_table *table, const bc_cox_term *term, bool exact)
{
    bc_estimate ratio = bc_hazard_ratio(term);
    double numbers[] = {ratio.value, ratio.low, ratio.high, term->coefficient,
                        term->standard_error};
    for (size_t i = 0; i < BC_COUNT(numbers); i++)
        bc_table_number(table, numbers[i], exact ? -EXACT_DIGITS : 3);
}

void bc_report_hazard_ratios(const bc_hazards *hazards, const bc_terms *terms,
                             bc_output_format format, FILE *out)
{
    bc_table *table = bc_table_new("transition,events,term,hazard_ratio,low,high,coefficient,se");
    for (int from = 0; from < BC_PLACES; from++)
        for (int exit = 0; exit < BC_EXITS; exit++) {
            const bc_transition *transition = &hazards->places[from].exits[exit];
            for (int term = 0; transition->events && term < terms->names.count; term++) {
                if (transition->terms[term].status != BC_COX_FITTED)
                    continue;
                bc_table_text(table, bc_transition_names[from][exit]);
                bc_table_number(table, transition->events, 0);
                bc_table_text(table, terms->names.items[term]);
                add_ratio(table, &transition->terms[term], format != BC_FORMAT_TABLE);
            }
        }
    bc_table_print(table, format, out);
    bc_table_free(table);
    if (format == BC_FORMAT_TABLE && terms->summaries[BC_TERM_AGE].known)
        fprintf(out, "\nage is in decades from %.0f, and days_in_hospital is log2(1 + days).\n",
                terms->summaries[BC_TERM_AGE].origin);
}

typedef void transition_writer(const char *name, const bc_cox_data *data, const bc_cox_term *terms,
                               FILE *out);

static void write_transitions(const bc_hazards *hazards, const bc_study *study,
                              transition_writer *write, FILE *out)
{
    for (int from = 0; from < BC_PLACES; from++) {
        bc_design design = bc_design_new(study, (bc_state)from, NULL);
        for (int exit = 0; exit < BC_EXITS; exit++)
            if (bc_design_choose_exit(&design, exit))
                write(bc_transition_names[from][exit], &design.data,
                      hazards->places[from].exits[exit].terms, out);
        bc_design_free(&design);
    }
}

static void write_rows(const char *name, const bc_cox_data *data, const bc_cox_term *terms,
                       FILE *out)
{
    const float *x = data->x;
    for (int i = 0; i < data->rows; i++) {
        fprintf(out, "%s,%d,%d,%d", name, data->start[i], data->stop[i], data->event[i]);
        for (int j = 0; j < data->columns; j++, x++)
            fprintf(out, ",%.12g", terms[j].status == BC_COX_FITTED && *x != 0 ? *x : 0);
        fputc('\n', out);
    }
}

void bc_report_design(const bc_hazards *hazards, const bc_study *study, FILE *out)
{
    fputs("transition,start,stop,event", out);
    for (int i = 0; i < study->terms.names.count; i++) {
        const char *name = study->terms.names.items[i];
        fputc(',', out);
        if (strpbrk(name, ",\"\r\n"))
            csv_fwrite(out, name, strlen(name));
        else
            fputs(name, out);
    }
    fputc('\n', out);
    write_transitions(hazards, study, write_rows, out);
}

static void write_baseline(const char *name, const bc_cox_data *data, const bc_cox_term *terms,
                           FILE *out)
{
    double *events = bc_alloc((size_t)data->last_day + 1, sizeof *events), cumulative = 0;
    double *exposure = bc_alloc((size_t)data->last_day + 1, sizeof *exposure);
    bc_cox_baseline(data, terms, data->event, events, exposure);
    for (int day = 1; day <= data->last_day; day++)
        if (events[day] > 0) {
            cumulative += events[day] / exposure[day];
            fprintf(out, "%s,%d,%.*g\n", name, day, EXACT_DIGITS, cumulative);
        }
    free(exposure);
    free(events);
}

void bc_report_baselines(const bc_hazards *hazards, const bc_study *study, FILE *out)
{
    fputs("transition,day,cumulative_hazard\n", out);
    write_transitions(hazards, study, write_baseline, out);
}
