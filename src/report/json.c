/* A hospital's run has some ten thousand rows, so they are printed as they come. Building them as
 * objects first took a tenth of a what-if. Jansson still writes whatever needs escaping. */
#include "report/json.h"

#include "base/json.h"
#include "report/rows.h"

#include <string.h>

typedef struct {
    FILE *out;
    bc_strings columns;
    bool named;          /* whether each row repeats the site, the as-of day and the scenario */
    const char *between; /* two rows */
    const char *before;  /* the next row */
} row_printer;

/* It releases `value`. */
static void print_value(json_t *value, FILE *out)
{
    json_dumpf(value, out, BC_JSON_FLAGS | JSON_ENCODE_ANY);
    json_decref(value);
}

static void print_text(const char *text, FILE *out)
{
    const char *end = text;
    while (*end >= ' ' && *end <= '~' && *end != '"' && *end != '\\')
        end++;
    if (*end) {
        print_value(bc_json_text(text), out);
        return;
    }
    putc_unlocked('"', out);
    fputs_unlocked(text, out);
    putc_unlocked('"', out);
}

/* As Jansson would: a real keeps its point. */
static void print_real(double number, FILE *out)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", number);
    if (strchr(text, 'e')) {
        print_value(json_real(number), out);
        return;
    }
    fputs_unlocked(text, out);
    fputs_unlocked(strchr(text, '.') ? "" : ".0", out);
}

static void print_cell(bc_cell cell, FILE *out)
{
    if (cell.kind == BC_CELL_TEXT)
        print_text(cell.text, out);
    else if (cell.kind == BC_CELL_DATE)
        print_text(bc_date_format((bc_day)cell.number).text, out);
    else if (cell.kind == BC_CELL_WHOLE)
        fprintf(out, "%lld", (long long)cell.number);
    else if (cell.kind == BC_CELL_NUMBER)
        print_real(cell.number, out);
    else
        fputs_unlocked("null", out);
}

static void print_name(char before, const char *name, FILE *out)
{
    putc_unlocked(before, out);
    print_text(name, out);
    putc_unlocked(':', out);
}

static void print_row(void *context, const bc_cell *cells, int count)
{
    row_printer *p = context;
    int first = p->named ? 0 : 2, end = p->named ? count : count - 1;
    fputs_unlocked(p->before, p->out);
    for (int i = first; i < end; i++) {
        print_name(i == first ? '{' : ',', p->columns.items[i], p->out);
        print_cell(cells[i], p->out);
    }
    putc_unlocked('}', p->out);
    p->before = p->between;
}

/* The one row of a run's own fields opens its object, with its flags as true or false. */
static void print_own_fields(void *context, const bc_cell *cells, int count)
{
    const row_printer *p = context;
    for (int i = 0; i < count; i++) {
        const char *name = p->columns.items[i];
        print_name(i ? ',' : '{', name, p->out);
        if (strcmp(name, "is_group") == 0 || strcmp(name, "stale") == 0)
            fputs_unlocked(cells[i].number != 0 ? "true" : "false", p->out);
        else
            print_cell(cells[i], p->out);
    }
}

static void print_rows(const bc_row_set *set, const bc_run *run, row_printer *p,
                       void (*print)(void *, const bc_cell *, int))
{
    p->columns = bc_strings_split(set->header, ',');
    (p->named ? bc_rows_write : bc_rows_write_unless_repeated)(set, run, &(bc_row_sink){print, p});
    bc_strings_free(&p->columns);
}

static void print_member(const char *name, const bc_row_set *set, const bc_run *run, bool named,
                         FILE *out)
{
    fprintf(out, ",\"%s\":[", name);
    print_rows(set, run, &(row_printer){out, .named = named, ",", ""}, print_row);
    fputs("]", out);
}

static void print_run(const bc_run *run, bc_breakdown by, FILE *out)
{
    const bc_row_set *own_fields = bc_row_set_named("runs");
    const bc_row_set *warnings = bc_row_set_named("warnings");
    print_rows(own_fields, run, &(row_printer){out, .named = true}, print_own_fields);
    fputs(",\"warnings\":[", out);
    for (int i = 0; i < run->findings.warnings.count; i++) {
        fputs(i ? "," : "", out);
        print_text(run->findings.warnings.items[i], out);
    }
    fputs("]", out);
    print_member("rows", bc_forecast_rows(by), run, true, out);
    for (const bc_row_set *set = bc_row_sets + 1; set->name; set++)
        if (set != own_fields && set != warnings)
            print_member(set->name, set, run, false, out);
    fputs("}", out);
}

void bc_report_print_json(const bc_run *runs, int count, bc_breakdown by, FILE *out)
{
    fputs("{\"runs\":[", out);
    for (int i = 0; i < count; i++) {
        fputs(i ? ",\n" : "\n", out);
        print_run(&runs[i], by, out);
    }
    fputs("\n]}\n", out);
}

void bc_report_print_json_rows(const char *name, const bc_run *runs, int count, FILE *out)
{
    row_printer printer = {out, .named = true, ",\n", "\n"};
    fprintf(out, "{\"%s\":[", name);
    for (int i = 0; i < count; i++)
        print_rows(bc_row_set_named(name), &runs[i], &printer, print_row);
    fputs("\n]}\n", out);
}
