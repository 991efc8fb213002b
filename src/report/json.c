#include "report/json.h"

#include "report/rows.h"
#include "report/words.h"

#include <stdlib.h>

typedef struct {
    bc_strings columns;
    bool named; /* whether each row repeats the site, the as-of day and the scenario */
    json_t *rows;
} json_rows;

static json_t *json_of_text(const char *text)
{
    char *valid = bc_words_utf8(text);
    json_t *value = json_string_nocheck(valid);
    free(valid);
    return value;
}

static json_t *json_of(bc_cell cell)
{
    switch (cell.kind) {
    case BC_CELL_TEXT:
        return json_of_text(cell.text);
    case BC_CELL_WHOLE:
        return json_integer((json_int_t)cell.number);
    case BC_CELL_NUMBER:
        return json_real(cell.number);
    case BC_CELL_DATE:
        return json_string_nocheck(bc_date_format((bc_day)cell.number).text);
    default:
        return json_null();
    }
}

static void add_row(void *context, const bc_cell *cells, int count)
{
    json_rows *list = context;
    json_t *row = json_object();
    int first = list->named ? 0 : 2, end = list->named ? count : count - 1;
    for (int i = first; i < end; i++)
        json_object_set_new_nocheck(row, list->columns.items[i], json_of(cells[i]));
    json_array_append_new(list->rows, row);
}

static json_t *rows_of(const bc_row_set *set, const bc_run *run, bool named)
{
    json_rows list = {bc_strings_split(set->header, ','), named, json_array()};
    (named ? bc_rows_write : bc_rows_write_unless_repeated)(set, run,
                                                            &(bc_row_sink){add_row, &list});
    bc_strings_free(&list.columns);
    return list.rows;
}

static json_t *json_of_run(const bc_run *run, bc_breakdown by)
{
    const bc_row_set *own_fields = bc_row_set_named("runs");
    json_t *header = rows_of(own_fields, run, true), *warnings = json_array();
    json_t *object = json_incref(json_array_get(header, 0));
    json_decref(header);
    json_object_set_new(object, "is_group", json_boolean(run->is_group));
    json_object_set_new(object, "stale", json_boolean(run->stale));
    for (int i = 0; i < run->findings.warnings.count; i++)
        json_array_append_new(warnings, json_of_text(run->findings.warnings.items[i]));
    json_object_set_new(object, "warnings", warnings);
    json_object_set_new(object, "rows", rows_of(bc_forecast_rows(by), run, true));
    for (const bc_row_set *set = bc_row_sets + 1; set->name; set++)
        if (set != own_fields && !json_object_get(object, set->name))
            json_object_set_new(object, set->name, rows_of(set, run, false));
    return object;
}

void bc_report_print_json(const bc_run *runs, int count, bc_breakdown by, FILE *out)
{
    fputs("{\"runs\":[", out);
    for (int i = 0; i < count; i++) {
        json_t *object = json_of_run(&runs[i], by);
        fputs(i ? ",\n" : "\n", out);
        json_dumpf(object, out, BC_JSON_FLAGS);
        json_decref(object);
    }
    fputs("\n]}\n", out);
}

void bc_report_print_json_rows(const char *name, const bc_run *runs, int count, FILE *out)
{
    const char *separator = "\n";
    fprintf(out, "{\"%s\":[", name);
    for (int i = 0; i < count; i++) {
        json_t *rows = rows_of(bc_row_set_named(name), &runs[i], true);
        for (size_t row = 0; row < json_array_size(rows); row++, separator = ",\n") {
            fputs(separator, out);
            json_dumpf(json_array_get(rows, row), out, BC_JSON_FLAGS);
        }
        json_decref(rows);
    }
    fputs("\n]}\n", out);
}
