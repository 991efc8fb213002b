#include "report/export.h"
#include "report/forecast.h"
#include "report/rows.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    FILE *out;
    bool for_spreadsheet;
} csv_file;

static void print_text(const csv_file *file, const char *text)
{
    bool formula = file->for_spreadsheet && *text && strchr("=+-@\t\r", *text);
    char *guarded = formula ? bc_format("'%s", text) : NULL;
    if (guarded)
        text = guarded;
    /* A spreadsheet may be splitting at semicolons or tabs. */
    if (strpbrk(text, file->for_spreadsheet ? ",\"\r\n;\t" : ",\"\r\n"))
        csv_fwrite(file->out, text, strlen(text));
    else
        fputs(text, file->out);
    free(guarded);
}

static void print_row(void *context, const bc_cell *cells, int count)
{
    const csv_file *file = context;
    for (int i = 0; i < count; i++) {
        if (cells[i].kind == BC_CELL_TEXT)
            print_text(file, cells[i].text);
        else if (cells[i].kind == BC_CELL_WHOLE)
            fprintf(file->out, "%lld", (long long)cells[i].number);
        else if (cells[i].kind == BC_CELL_NUMBER)
            fprintf(file->out, "%.15g", cells[i].number);
        else if (cells[i].kind == BC_CELL_DATE)
            fputs(bc_date_format((bc_day)cells[i].number).text, file->out);
        fputc(i + 1 < count ? ',' : '\n', file->out);
    }
}

void bc_rows_print_csv(const bc_row_set *set, const bc_run *run, bool for_spreadsheet, FILE *out)
{
    set->write(run, &(bc_row_sink){print_row, &(csv_file){out, for_spreadsheet}});
}

void bc_report_csv_header(FILE *out)
{
    fprintf(out, "%s\n", BC_FORECAST_ROWS->header);
}

void bc_report_csv_rows(const bc_run *run, FILE *out)
{
    bc_rows_print_csv(BC_FORECAST_ROWS, run, false, out);
}

static const bc_row_set *find_layout(const char *layout)
{
    if (strcasecmp(layout, "long") == 0)
        return BC_FORECAST_ROWS;
    if (strcasecmp(layout, bc_wide_rows.name) == 0)
        return &bc_wide_rows;
    if (strcasecmp(layout, bc_hub_rows.name) == 0)
        return &bc_hub_rows;
    for (int i = 0; i < BC_ROW_SETS; i++)
        if (strcasecmp(layout, bc_row_sets[i].name) == 0)
            return &bc_row_sets[i];
    return NULL;
}

bool bc_report_csv(const bc_briefing *briefing, const char *layout, FILE *out, bc_error *error)
{
    const bc_row_set *set = find_layout(layout);
    if (!set)
        return bc_fail(error, BC_USAGE, "there is no layout '%s'; see `bedcast export --help`",
                       layout);
    /* Excel needs the byte order mark to read UTF-8. */
    bool for_spreadsheet = set == &bc_wide_rows;
    fprintf(out, "%s%s\n", for_spreadsheet ? "\xef\xbb\xbf" : "", set->header);
    for (int i = 0; i < briefing->run_count; i++) {
        const bc_run *run = &briefing->runs[i];
        /* The hubs' rows have no column to tell scenarios apart. */
        if (set != &bc_hub_rows || i == 0 || !bc_runs_are_alternatives(run - 1, run))
            bc_rows_print_csv(set, run, for_spreadsheet, out);
    }
    return true;
}
