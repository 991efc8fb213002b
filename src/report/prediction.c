/* One patient's prediction, and the validation that says how far to trust it. */
#include "report/patients.h"

#include "report/words.h"

#include <jansson.h>

enum { DECIMALS = 5 }; /* one path in 20,000 */

const char bc_prediction_notice[] = "This is a planning aid, not for clinical decisions.";

static const char *const state_names[BC_STATE_UNSEEN] = {"ward", "icu", "discharged", "died"};

static const struct {
    int first_figure;
    const char *name, *title;
} durations[] = {
    {BC_PREDICTED_HOSPITAL_DAYS, "hospital_days", "in hospital"},
    {BC_PREDICTED_ICU_DAYS, "icu_days", "in the ICU"},
    {BC_PREDICTED_ICU_DAYS_IF_ICU, "icu_days_if_icu", "in the ICU, if any"},
};

static bc_words figure_name(int figure)
{
    static const char *const risks[] = {"p_death", "p_icu", "p_death_ever"};
    if (figure < BC_PREDICTED_HOSPITAL_DAYS)
        return bc_words_format("%s", risks[figure]);
    int index = figure - BC_PREDICTED_HOSPITAL_DAYS, part = index % BC_DURATION_FIGURES;
    const char *name = durations[index / BC_DURATION_FIGURES].name;
    return part ? bc_words_format("%s_p%d", name, bc_duration_percents[part - 1])
                : bc_words_format("%s_mean", name);
}

static void print_and_free(bc_table *table, bc_output_format format, FILE *out)
{
    bc_table_print(table, format, out);
    bc_table_free(table);
}

static void print_csv(const bc_prediction *prediction, FILE *out)
{
    bc_table *table = bc_table_new("measure,value,low,high");
    for (int i = 0; i < BC_PREDICTED_FIGURES; i++) {
        const bc_estimate *figure = &prediction->figures[i];
        bc_table_text(table, figure_name(i).text);
        bc_table_number(table, figure->value, -DECIMALS);
        bc_table_number(table, figure->low, -DECIMALS);
        bc_table_number(table, figure->high, -DECIMALS);
    }
    print_and_free(table, BC_FORMAT_CSV, out);
}

static void set_number(json_t *object, const char *name, const char *suffix, double number)
{
    json_object_set_new(object, bc_words_format("%s%s", name, suffix).text,
                        isnan(number) ? json_null() : json_real(number));
}

static void print_json(const bc_prediction *prediction, const bc_snapshot *snapshot, FILE *out)
{
    json_t *root = json_object(), *days = json_array();
    json_object_set_new(root, "site", json_string(snapshot->site));
    json_object_set_new(root, "as_of", json_string(bc_date_format(snapshot->as_of).text));
    json_object_set_new(root, "notice", json_string(bc_prediction_notice));
    for (int i = 0; i < BC_PREDICTED_FIGURES; i++) {
        bc_words name = figure_name(i);
        set_number(root, name.text, "", prediction->figures[i].value);
        set_number(root, name.text, "_low", prediction->figures[i].low);
        set_number(root, name.text, "_high", prediction->figures[i].high);
    }
    for (int day = 0; day <= prediction->horizon_days; day++) {
        json_t *row = json_pack("{si}", "day", day);
        for (int state = 0; state < BC_STATE_UNSEEN; state++)
            set_number(row, state_names[state], "", prediction->chances[day][state]);
        json_array_append_new(days, row);
    }
    json_object_set_new(root, "by_day", days);
    json_dumpf(root, out, JSON_COMPACT | JSON_REAL_PRECISION(DECIMALS));
    fputc('\n', out);
    json_decref(root);
}

static void print_risk(const char *title, const bc_estimate *risk, FILE *out)
{
    if (isnan(risk->value))
        return;
    fprintf(out, "%-44s %5.1f%%", title, 100 * risk->value);
    if (risk->high > risk->low)
        fprintf(out, "  (%.1f–%.1f)", 100 * risk->low, 100 * risk->high);
    fputc('\n', out);
}

static void print_durations(const bc_prediction *prediction, bool in_bed, FILE *out)
{
    bc_words header = bc_words_format("%s,mean", in_bed ? "Days to come" : "Days");
    for (int i = 0; i < BC_DURATION_PERCENTILES; i++)
        header = bc_words_format("%s,P%d", header.text, bc_duration_percents[i]);
    bc_table *table = bc_table_new(header.text);
    for (size_t i = 0; i < BC_COUNT(durations); i++) {
        const bc_estimate *figure = prediction->figures + durations[i].first_figure;
        bc_table_text(table, durations[i].title);
        for (int part = 0; part < BC_DURATION_FIGURES; part++, figure++) {
            int decimals = part == 0;
            bc_words cell = bc_words_format("%.*f", decimals, figure->value);
            if (figure->high > figure->low)
                cell = bc_words_format("%s (%.*f–%.*f)", cell.text, decimals, figure->low, decimals,
                                       figure->high);
            bc_table_text(table, isnan(figure->value) ? NULL : cell.text);
        }
    }
    print_and_free(table, BC_FORMAT_TABLE, out);
}

static void print_key_days(const bc_prediction *prediction, FILE *out)
{
    bc_table *table = bc_table_new("Day,ward %,ICU %,discharged %,died %");
    for (int day = 1; day <= prediction->horizon_days; day++) {
        if (day > 3 && day % 7 && day < prediction->horizon_days)
            continue;
        bc_table_number(table, day, 0);
        for (int state = 0; state < BC_STATE_UNSEEN; state++)
            bc_table_number(table, 100 * prediction->chances[day][state], 1);
    }
    print_and_free(table, BC_FORMAT_TABLE, out);
}

static void print_page(const bc_prediction *prediction, const bc_question *question,
                       const bc_snapshot *snapshot, FILE *out)
{
    const char *place = prediction->state == BC_STATE_ICU ? "ICU" : "ward";
    bool in_bed = question->patient >= 0;
    if (in_bed)
        fprintf(out, "A patient in the %s, on day %d since first admission.\n", place,
                prediction->days_admitted);
    else
        fprintf(out, "A new patient, admitted to the %s.\n", place);
    fprintf(out, "Fitted to site %s as of %s; %d paths.%s\n\n", snapshot->site,
            bc_date_format(snapshot->as_of).text, question->paths,
            question->resamples > 1 ? " In brackets, 95% intervals." : "");
    print_risk(
        bc_words_format("Death in hospital within %d days (p_death)", BC_MORTALITY_DAYS).text,
        &prediction->figures[BC_PREDICTED_DEATH], out);
    print_risk("Death in hospital, ever (p_death_ever)",
               &prediction->figures[BC_PREDICTED_DEATH_EVER], out);
    print_risk("A night in the ICU (p_icu)", &prediction->figures[BC_PREDICTED_ICU], out);
    fputc('\n', out);
    print_durations(prediction, in_bed, out);
    fputc('\n', out);
    print_key_days(prediction, out);
    fprintf(out, "\n%s\n", bc_prediction_notice);
}

void bc_report_prediction(const bc_prediction *prediction, const bc_question *question,
                          const bc_snapshot *snapshot, bc_output_format format, FILE *out)
{
    if (format == BC_FORMAT_CSV)
        print_csv(prediction, out);
    else if (format == BC_FORMAT_JSON)
        print_json(prediction, snapshot, out);
    else
        print_page(prediction, question, snapshot, out);
}

void bc_report_chances(const bc_prediction *prediction, bc_output_format format, FILE *out)
{
    bc_table *table = bc_table_new("day,ward,icu,discharged,died");
    for (int day = 0; day <= prediction->horizon_days; day++) {
        bc_table_number(table, day, 0);
        for (int state = 0; state < BC_STATE_UNSEEN; state++)
            bc_table_number(table, prediction->chances[day][state], DECIMALS);
    }
    print_and_free(table, format, out);
}

void bc_report_validation(const bc_validation *validation, bc_output_format format, FILE *out)
{
    bc_table *table = bc_table_new("measure,mean,sd");
    for (int i = 0; i < validation->count; i++) {
        bc_table_text(table, validation->measures[i].name);
        bc_table_number(table, validation->measures[i].mean, 3);
        bc_table_number(table, validation->measures[i].sd, 3);
    }
    print_and_free(table, format, out);
}
