/* Rows of the stays, transfers and paper layouts. */
#include "ingest/layouts/reader.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_AGE = 125, MAX_COVARIATES = 64, LONG_OPEN_DAYS = 120 };

static const char *const paper_covariates[][2] = {
    {"HTA", "hypertension"}, {"Diabetes", "diabetes"},  {"COPD", "copd"},
    {"Cardio", "cardio"},    {"Kidney", "kidney"},      {"Cancer", "cancer"},
    {"Obesity", "obesity"},  {"Pregnacy", "pregnancy"}, {"Smoking", "smoking"},
};

/* False if the export has no such column. */
static bool add_covariate(bc_reader *reader, const char *header, const char *name)
{
    int place = bc_header_place(reader->header, header);
    char *standard = bc_header_standard(name);
    bool is_new = true;
    for (int i = 0; i < reader->covariate_count; i++)
        is_new = is_new && strcmp(reader->covariates[i].name, standard) != 0;
    if (is_new && place != BC_ABSENT)
        *BC_APPEND(reader->covariates, reader->covariate_count) = (bc_covariate){place, standard};
    else
        free(standard);
    return !is_new || place != BC_ABSENT;
}

bool bc_reader_find_covariates(bc_reader *reader, bc_error *error)
{
    if (reader->export->layout == BC_EXPORT_PAPER)
        for (size_t i = 0; i < BC_COUNT(paper_covariates); i++)
            add_covariate(reader, paper_covariates[i][0], paper_covariates[i][1]);
    bc_strings names =
        bc_strings_split(bc_settings_text(reader->export->settings, "input.covariates"), ',');
    bool ok = names.count <= MAX_COVARIATES ||
              bc_fail(error, BC_USAGE, "input.covariates: the limit is %d", MAX_COVARIATES);
    for (int i = 0; ok && i < names.count; i++)
        if (!add_covariate(reader, names.items[i], names.items[i]) && !reader->source->is_plan)
            ok =
                bc_fail(error, BC_BAD_DATA, "line %d: there is no column '%s' for input.covariates",
                        reader->header->line, names.items[i]);
    bc_strings_free(&names);
    return ok;
}

static bool read_yes_or_no(const char *cell, double *value)
{
    static const char *const words[] = {"no", "yes", "n", "y", "false", "true", "f", "t"};
    for (size_t i = 0; i < BC_COUNT(words); i++)
        if (strcasecmp(cell, words[i]) == 0) {
            *value = (double)(i % 2);
            return true;
        }
    return false;
}

static const char *read_covariates(bc_reader *reader)
{
    if (reader->covariate_count == 0)
        return NULL;
    bc_buffer text = {0};
    for (int i = 0; i < reader->covariate_count; i++) {
        const bc_covariate *covariate = &reader->covariates[i];
        const char *cell = bc_reader_cell_at(reader, covariate->place);
        double value = 0;
        bc_buffer_add(&text, ",", i > 0);
        bc_buffer_add(&text, covariate->name, strlen(covariate->name));
        bc_buffer_add(&text, "=", 1);
        if ((*cell == '0' || *cell == '1') && !cell[1])
            bc_buffer_add(&text, cell, 1);
        else if (read_yes_or_no(cell, &value) ||
                 (bc_reader_number(reader, cell, false, &value) && fabs(value) < 1e30))
            bc_buffer_printf(&text, "%.7g", value);
        else if (!bc_cell_is_blank(cell))
            bc_faults_add(&reader->faults, BC_FAULT_BAD_TRAIT, reader->row->line,
                          reader->header->cells.items[covariate->place],
                          "a cell like '%s' is not a number, yes or no; it is taken as not known",
                          bc_cell_mask(cell).text);
    }
    const char *shared = bc_pool_share(&reader->export->patients.text, text.data);
    free(text.data);
    return shared;
}

/* Ages also come as 90+, >89 and 60-69; a band counts as its middle. */
static float read_age(bc_reader *reader)
{
    const char *cell = bc_reader_cell(reader, BC_COLUMN_AGE);
    if (bc_cell_is_blank(cell))
        return NAN;
    double age = 0;
    if (!bc_reader_number(reader, cell, false, &age)) {
        const char *digits = cell + strspn(cell, "<>= ");
        char *rest = NULL;
        age = (double)strtol(digits, &rest, 10);
        if (*rest == '-' && rest[1])
            age = (age + (double)strtol(rest + 1, &rest, 10)) / 2;
        if (rest == digits || rest[strspn(rest, "+")])
            age = NAN;
    }
    if (age >= 0 && age <= MAX_AGE)
        return (float)age;
    bc_reader_fault(reader, BC_FAULT_BAD_TRAIT, BC_COLUMN_AGE,
                    "a cell like '%s' is not an age in years; it is taken as not known",
                    bc_cell_mask(cell).text);
    return NAN;
}

static uint8_t read_trait(bc_reader *reader, bc_map map)
{
    int meaning = bc_reader_word(reader, map);
    return meaning == BC_NO_MEANING ? 0 : (uint8_t)meaning;
}

/* NULL if the row has none. */
static const char *identifier_of(const bc_reader *reader)
{
    int place = reader->header->at[BC_COLUMN_PATIENT_ID];
    if (bc_cell_is_blank(bc_reader_cell_at(reader, place)))
        return NULL;
    char *id = reader->row->cells[place], *point = id + strspn(id, "0123456789");
    if (point > id && (*point == '.' || *point == ',') && strcmp(point + 1, "0") == 0)
        *point = '\0'; /* it went through a float */
    return id;
}

void bc_reader_pass_over(bc_reader *reader)
{
    bc_export *export = reader->export;
    const char *id = identifier_of(reader);
    if (id)
        *BC_APPEND(export->passed_over, export->passed_over_count) = bc_hash_text(0, id);
}

static const char *read_identifier(bc_reader *reader)
{
    const char *id = identifier_of(reader);
    if (!id && reader->export->layout == BC_EXPORT_TRANSFERS)
        bc_reader_fault(reader, BC_FAULT_NO_IDENTIFIER, BC_COLUMN_PATIENT_ID,
                        "the identifier is missing; the row counts as a patient of its own");
    return id ? bc_pool_add(&reader->export->patients.text, id) : NULL;
}

static void mend_icu_dates(bc_reader *reader, bc_record *row)
{
    bc_day start = bc_minute_day(row->start), end = bc_minute_day(row->end);
    bc_day icu_start = bc_minute_day(row->icu_start), icu_end = bc_minute_day(row->icu_end);
    const char *fault = NULL;
    if (icu_start == BC_NO_DAY)
        fault = icu_end != BC_NO_DAY ? "the ICU stay has an end but no start" : NULL;
    else if (icu_end < icu_start)
        fault = "the ICU stay ends before it starts";
    else if (icu_start > end || icu_end < start)
        fault = "the ICU stay lies outside the hospital stay";
    if (fault)
        bc_reader_fault(reader, BC_FAULT_ICU_DATES, BC_COLUMN_ICU_START,
                        "%s; the patient counts as on the ward", fault);
    if (fault || icu_start == BC_NO_DAY) {
        row->icu_start = row->icu_end = BC_NO_MINUTE;
        return;
    }
    if (icu_start < start || (icu_end > end && icu_end != BC_NO_DAY))
        bc_reader_fault(reader, BC_FAULT_ICU_DATES,
                        icu_start < start ? BC_COLUMN_ICU_START : BC_COLUMN_ICU_END,
                        "the ICU stay reaches outside the hospital stay, and is cut to fit it");
    row->icu_start = BC_MIN(BC_MAX(row->icu_start, row->start), row->end);
    row->icu_end = BC_MIN(BC_MAX(row->icu_end, row->icu_start), row->end);
}

/* False if the row is set aside. */
static bool read_times(bc_reader *reader, bc_record *row)
{
    bool is_paper = reader->export->layout == BC_EXPORT_PAPER;
    bool from_nimv = is_paper && reader->rules[reader->site]->nimv_is_icu;
    const int columns[] = {BC_COLUMN_START, BC_COLUMN_END,
                           from_nimv ? BC_COLUMN_NIMV_START : BC_COLUMN_ICU_START,
                           BC_COLUMN_ICU_END};
    bc_minute times[BC_COUNT(columns)];
    if (!bc_reader_dates(reader, columns, BC_COUNT(columns), times))
        return false;
    if (bc_minute_day(times[1]) < bc_minute_day(times[0])) {
        bc_reader_fault(reader, BC_FAULT_ENDS_BEFORE_START, BC_COLUMN_END,
                        "the stay ends before it starts");
        return false;
    }
    bool skips_icu = is_paper && times[2] == times[3];
    row->start = times[0];
    row->end = BC_MAX(times[0], times[1]);
    row->icu_start = skips_icu ? BC_NO_MINUTE : times[2];
    row->icu_end = skips_icu ? BC_NO_MINUTE : times[3];
    mend_icu_dates(reader, row);
    return true;
}

bool bc_reader_take_patient(bc_reader *reader, bc_error *error)
{
    bc_export *export = reader->export;
    int unit = BC_WARD;
    if (export->layout == BC_EXPORT_TRANSFERS || export->has_unit_column)
        unit = export->has_unit_column ? bc_reader_word(reader, BC_MAP_UNIT)
                                       : reader->rules[reader->site]->unit;
    if (unit == BC_NO_MEANING && !export->has_unit_column)
        return bc_fail(error, BC_BAD_DATA,
                       "line %d: there is no column 'unit'; add `columns.unit = HEADER`, or "
                       "`input.unit = icu` if all rows are of one unit",
                       reader->row->line);
    if (unit == BC_NO_MEANING && bc_cell_is_blank(bc_reader_cell(reader, BC_COLUMN_UNIT)))
        bc_reader_fault(reader, BC_FAULT_MISSING_VALUE, BC_COLUMN_UNIT,
                        "the unit is missing (if that means no bed, add `unit.none = (blank)`)");
    reader->rows_without_bed += unit == BC_NOT_A_BED;
    if (unit == BC_NOT_A_BED)
        bc_reader_pass_over(reader);
    bc_record row = {.unit = (uint8_t)unit, .site = reader->site, .number = reader->row->line};
    if (unit == BC_NO_MEANING || unit == BC_NOT_A_BED || !read_times(reader, &row))
        return true;
    row.patient_id = read_identifier(reader);
    row.age = read_age(reader);
    row.sex = read_trait(reader, BC_MAP_SEX);
    row.severity = read_trait(reader, BC_MAP_SEVERITY);
    row.covariates = read_covariates(reader);
    if (row.end != BC_NO_MINUTE)
        row.outcome = read_trait(reader, BC_MAP_OUTCOME);
    else if (bc_reader_word(reader, BC_MAP_OUTCOME) > BC_OUTCOME_UNKNOWN)
        bc_reader_fault(reader, BC_FAULT_OUTCOME_WITHOUT_END, BC_COLUMN_END,
                        "there is an outcome but no date; the patient counts as still there");
    *BC_APPEND(export->patients.items, export->patients.count) = row;
    return true;
}

static bool same_patient(const bc_record *a, const bc_record *b)
{
    return a->patient_id && a->site == b->site && bc_record_compare_ids(a, b) == 0;
}

static void drop_duplicates(bc_reader *reader)
{
    bc_records *rows = &reader->export->patients;
    int kept = 0;
    for (int i = 0; i < rows->count; i++) {
        const bc_record *row = &rows->items[i], *last = kept ? &rows->items[kept - 1] : NULL;
        if (last && same_patient(last, row) && bc_record_compare(last, row) == 0)
            bc_faults_add(&reader->faults, BC_FAULT_DUPLICATE, row->number, "",
                          "a duplicate of line %d", last->number);
        else
            rows->items[kept++] = *row;
    }
    rows->count = kept;
}

/* Tells of the rows that bc_records_to_stays will cut short. `next` is the patient's, or NULL. */
static void note_length(bc_reader *reader, const bc_record *row, const bc_record *next,
                        int max_stay_days)
{
    const char *heading = bc_reader_heading(reader, BC_COLUMN_END);
    bc_day start = bc_minute_day(row->start), end = bc_minute_day(row->end);
    int days = BC_MIN(end, reader->export->as_of) - start;
    if (next && bc_minute_day(next->start) < end) {
        if (row->unit != BC_WARD || next->unit != BC_ICU)
            bc_faults_add(&reader->faults, BC_FAULT_OVERLAP, row->number, heading,
                          "it overlaps line %d of the same patient, who takes one bed",
                          next->number);
    } else if (days > max_stay_days || (days == max_stay_days && end == BC_NO_DAY)) {
        bc_faults_add(&reader->faults, BC_FAULT_NEVER_CLOSED, row->number, heading,
                      "the stay is taken as never closed, and gives up its bed after %d days "
                      "(input.max_stay_days)",
                      max_stay_days);
    } else if (end == BC_NO_DAY && days > LONG_OPEN_DAYS) {
        bc_faults_add(&reader->faults, BC_FAULT_LONG_OPEN, row->number, heading,
                      "the stay has been open for over %d days, and still takes a bed; was it "
                      "never closed?",
                      LONG_OPEN_DAYS);
    }
}

void bc_reader_check_patients(bc_reader *reader)
{
    bc_export *export = reader->export;
    bc_records_sort(&export->patients);
    drop_duplicates(reader);
    const bc_record *rows = export->patients.items;
    for (int i = 0, max_stay_days = 0; i < export->patients.count; i++) {
        bc_export_site *site = &export->sites[rows[i].site];
        if (site->count++ == 0) {
            site->first = i;
            max_stay_days =
                bc_settings_int(bc_export_settings(export, site), "input.max_stay_days");
        }
        bool has_next = i + 1 < export->patients.count && same_patient(&rows[i], &rows[i + 1]);
        note_length(reader, &rows[i], has_next ? &rows[i + 1] : NULL, max_stay_days);
    }
}
