/* The Excel workbook: a summary, a sheet with charts for each site in full, and every set of rows.
 * Text is always written as a string, so no name can become a formula. */
#include "report/export.h"

#include "base/clock.h"
#include "base/decode.h"
#include "report/rows.h"
#include "report/words.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <xlsxwriter.h>

enum {
    DAYS_1900_TO_1970 = 25569, /* in Excel's count */
    SHEET_ROWS = 1048576,
    PAST_DAYS = 28,
    SITE_CHART_ROW = 5,
    SITE_HEADER_ROW = 24,
};

typedef struct {
    lxw_workbook *file;
    lxw_format *title, *heading, *date, *chance;
    lxw_error failure; /* the first */
} book;

/* A sheet that is written from the top down, as the library's constant memory mode requires. */
typedef struct {
    book *book;
    lxw_worksheet *sheet; /* NULL after a failure */
    bc_strings columns;
    lxw_row_t row;
} sheet;

static void check(book *into, lxw_error outcome)
{
    if (!into->failure)
        into->failure = outcome;
}

static sheet add_sheet(book *into, const char *name)
{
    sheet added = {into, into->failure ? NULL : workbook_add_worksheet(into->file, name), {0}, 0};
    if (added.sheet) {
        worksheet_set_landscape(added.sheet);
        worksheet_fit_to_pages(added.sheet, 1, 0);
    } else {
        check(into, LXW_ERROR_CREATING_TMPFILE);
    }
    return added;
}

static void write_text(sheet *to, int column, const char *text, lxw_format *format)
{
    char *valid = bc_utf8_for_markup(text);
    if (to->sheet)
        check(to->book, worksheet_write_string(to->sheet, to->row, column, valid, format));
    free(valid);
}

static void write_line(sheet *to, const char *text, lxw_format *format)
{
    write_text(to, 0, text, format);
    to->row++;
}

/* In characters. */
static double width_of_column(const char *name)
{
    static const struct {
        const char *name;
        double width;
    } wide[] = {{"site", 22},     {"unit", 22},    {"stream", 16},  {"scenario", 20},
                {"resource", 20}, {"measure", 15}, {"name", 26},    {"detail", 30},
                {"created", 22},  {"outlook", 60}, {"warning", 100}};
    for (size_t i = 0; i < BC_COUNT(wide); i++)
        if (strcmp(name, wide[i].name) == 0)
            return wide[i].width;
    return fmax(12, (double)strlen(name) + 4);
}

static void write_header(sheet *to, const char *header)
{
    to->columns = bc_strings_split(header, ',');
    for (int i = 0; to->sheet && i < to->columns.count; i++) {
        worksheet_set_column(to->sheet, i, i, width_of_column(to->columns.items[i]), NULL);
        write_text(to, i, to->columns.items[i], to->book->heading);
    }
    to->row++;
}

static void write_row(sheet *to, const bc_cell *cells, int count)
{
    assert(count == to->columns.count && to->columns.items);
    for (int i = 0; to->sheet && i < count; i++) {
        bool date = cells[i].kind == BC_CELL_DATE, chance = strstr(to->columns.items[i], "p_over");
        lxw_format *format = date ? to->book->date : chance ? to->book->chance : NULL;
        double number = cells[i].number + (date ? DAYS_1900_TO_1970 : 0);
        if (cells[i].kind == BC_CELL_TEXT)
            write_text(to, i, cells[i].text, NULL);
        else if (cells[i].kind != BC_CELL_EMPTY)
            check(to->book, worksheet_write_number(to->sheet, to->row, i, number, format));
    }
    to->row++;
}

/* For a table whose header is the first row: keeps that in view, with a filter on each column. */
static void end_table(sheet *table)
{
    if (table->sheet) {
        worksheet_freeze_panes(table->sheet, 1, 0);
        worksheet_autofilter(table->sheet, 0, 0, table->row - 1, table->columns.count - 1);
    }
    bc_strings_free(&table->columns);
}

static void summarise_area(sheet *to, const bc_area *area, bc_day today)
{
    const bc_run *run = area->run;
    const bc_risk *risk = area->risk;
    bc_words headline = bc_words_headline(area);
    bc_cell cells[] = {bc_cell_text(run->site),
                       bc_cell_text(run->scenario),
                       bc_cell_date(run->as_of),
                       bc_cell_text(bc_run_is_stale(run, today) ? "STALE" : "fresh"),
                       bc_cell_text(area->name),
                       bc_cell_text(headline.text),
                       bc_cell_whole(area->bands[0].p50),
                       bc_cell_whole(risk->days[0].beds),
                       bc_cell_whole(risk->peak.p50),
                       bc_cell_date(run->as_of + (int)risk->peak_day.p50),
                       bc_cell_whole(risk->safe_beds)};
    enum { WORD_CELLS = 6 }; /* those before the figures */
    for (size_t i = WORD_CELLS; i < BC_COUNT(cells) && !bc_area_is_forecast(area); i++)
        cells[i] = bc_cell_text(NULL);
    write_row(to, cells, BC_COUNT(cells));
}

static void summarise(sheet *to, const bc_run *run, bc_breakdown by, bc_day today)
{
    for (bc_area area = {0}; bc_next_area(run, by, &area);)
        if (by == BC_BY_CLASS ? area.class != BC_TOTAL : area.is_named)
            summarise_area(to, &area, today);
}

static void add_summary(book *into, const bc_briefing *briefing, const char *name, bc_breakdown by)
{
    sheet summary = add_sheet(into, name);
    write_header(&summary,
                 "site,scenario,as_of,data,unit,outlook,in_use,beds,peak,peak_date,safe_beds");
    for (int i = 0; i < briefing->site_count; i++)
        for (int j = 0; j <= briefing->sites[i].scenario_count; j++)
            summarise(&summary, briefing->sites[i].run + j, by, bc_clock_day(briefing->now));
    end_table(&summary);
}

/* Excel allows 31 characters and bars some. The site's rank keeps the name unique. */
static char *sheet_name(const char *site, int rank)
{
    char *valid = bc_utf8_for_markup(site), *name = bc_format("%d %s", rank, valid);
    int room = 31;
    for (char *next = name; *next; next++) {
        unsigned char byte = (unsigned char)*next;
        room -= byte >= 0xf0 ? 2 : (byte & 0xc0) != 0x80; /* in UTF-16 units */
        if (room < 0) {
            *next = '\0';
            break;
        }
        if (byte < ' ' || strchr("[]:*?/\\'\"<>&!", byte))
            *next = '_';
    }
    free(valid);
    return name;
}

/* The columns of a site's sheet: the date, and these for the ward and then the ICU. */
enum { OBSERVED, P5, P50, P95, BEDS, UNIT_COLUMNS };

static void write_site_day(sheet *to, const bc_run *run, int day)
{
    bc_cell cells[1 + BC_CLASSES * UNIT_COLUMNS] = {bc_cell_date(run->as_of + day)};
    for (bc_area area = {0}; bc_next_class(run, &area);) {
        bc_cell *own = cells + 1 + area.class * UNIT_COLUMNS;
        own[OBSERVED] = bc_cell_whole(bc_area_observed(&area, day));
        if (day < 0)
            continue;
        own[P5] = bc_cell_whole(area.bands[day].p5);
        own[P50] = bc_cell_whole(area.bands[day].p50);
        own[P95] = bc_cell_whole(area.bands[day].p95);
        own[BEDS] = bc_cell_whole(area.risk->days[day].beds);
    }
    write_row(to, cells, BC_COUNT(cells));
}

static void add_chart(sheet *on, const char *name, const bc_area *area)
{
    static const struct {
        const char *name;
        lxw_chart_line line;
    } series[UNIT_COLUMNS] = {
        {"Observed", {.color = 0x17212b, .width = 2}},
        {"P5", {.color = 0x6fa3d0, .width = 1.25F, .dash_type = LXW_CHART_LINE_DASH_SQUARE_DOT}},
        {"P50", {.color = 0x0b5ea8, .width = 2.5F}},
        {"P95", {.color = 0x6fa3d0, .width = 1.25F, .dash_type = LXW_CHART_LINE_DASH_SQUARE_DOT}},
        {"Beds", {.color = 0xb84a00, .width = 1.5F, .dash_type = LXW_CHART_LINE_DASH_LONG_DASH}},
    };
    lxw_chart *chart = workbook_add_chart(on->book->file, LXW_CHART_LINE);
    for (int i = 0; i < (bc_area_has_beds(area) ? UNIT_COLUMNS : BEDS); i++) {
        lxw_chart_series *added = chart_add_series(chart, NULL, NULL);
        lxw_chart_line line = series[i].line;
        lxw_col_t column = 1 + area->class * UNIT_COLUMNS + i;
        chart_series_set_categories(added, name, SITE_HEADER_ROW + 1, 0, on->row - 1, 0);
        chart_series_set_values(added, name, SITE_HEADER_ROW + 1, column, on->row - 1, column);
        chart_series_set_name(added, series[i].name);
        chart_series_set_line(added, &line);
    }
    chart_title_set_name(chart, bc_words_format("%s beds", bc_area_title(area)).text);
    chart_axis_set_num_format(chart->x_axis, "d mmm");
    chart_axis_set_interval_unit(chart->x_axis, 7);
    chart_axis_set_interval_tick(chart->x_axis, 7);
    chart_axis_set_min(chart->y_axis, 0);
    chart_axis_major_gridlines_set_line(chart->y_axis, &(lxw_chart_line){.color = 0xdde2e7});
    chart_legend_set_position(chart, LXW_CHART_LEGEND_BOTTOM);
    check(on->book,
          worksheet_insert_chart_opt(on->sheet, SITE_CHART_ROW, area->class * (1 + UNIT_COLUMNS),
                                     chart, &(lxw_chart_options){.x_scale = 1.1, .y_scale = 1.2}));
}

static void add_site(book *into, const bc_run *run, int rank, bc_day today)
{
    char *name = sheet_name(run->site, rank);
    char *source = bc_format("%sData to %s; scenario: %s. Nine outcomes in ten should fall between "
                             "P5 and P95.",
                             bc_run_is_stale(run, today) ? "STALE. " : "",
                             bc_words_full_day(run->as_of).text, run->scenario);
    sheet site = add_sheet(into, name);
    write_line(&site, run->site, into->title);
    for (bc_area class = {0}; bc_next_class(run, &class);)
        write_line(&site, bc_words_headline(&class).text, NULL);
    write_line(&site, source, NULL);
    site.row = SITE_HEADER_ROW;
    write_header(&site, "date,ward,ward_p5,ward_p50,ward_p95,ward_beds,"
                        "icu,icu_p5,icu_p50,icu_p95,icu_beds");
    for (int day = -PAST_DAYS; day <= run->result.horizon_days; day++)
        write_site_day(&site, run, day);
    for (bc_area class = {0}; site.sheet && bc_next_class(run, &class);)
        add_chart(&site, name, &class);
    bc_strings_free(&site.columns);
    free(source);
    free(name);
}

/* A set of rows gets a sheet with its first row, and another whenever that is full. */
typedef struct {
    const bc_row_set *set;
    sheet current;
    int sheet_count;
} set_sheets;

static void add_set_row(void *context, const bc_cell *cells, int count)
{
    set_sheets *sheets = context;
    if (sheets->sheet_count == 0 || sheets->current.row == SHEET_ROWS) {
        bc_words numbered = bc_words_format("%s %d", sheets->set->name, ++sheets->sheet_count);
        end_table(&sheets->current);
        sheets->current = add_sheet(sheets->current.book,
                                    sheets->sheet_count == 1 ? sheets->set->name : numbered.text);
        write_header(&sheets->current, sheets->set->header);
    }
    write_row(&sheets->current, cells, count);
}

static void add_set(book *into, const bc_row_set *set, const bc_briefing *briefing)
{
    set_sheets sheets = {.set = set, .current.book = into};
    for (int i = 0; i < briefing->run_count; i++)
        bc_rows_write_unless_repeated(set, &briefing->runs[i],
                                      &(bc_row_sink){add_set_row, &sheets});
    end_table(&sheets.current);
}

static void add_formats(book *into)
{
    into->title = workbook_add_format(into->file);
    format_set_bold(into->title);
    format_set_font_size(into->title, 14);
    into->heading = workbook_add_format(into->file);
    format_set_bold(into->heading);
    format_set_align(into->heading, LXW_ALIGN_CENTER);
    format_set_bg_color(into->heading, 0xe4edf6);
    format_set_bottom(into->heading, LXW_BORDER_THIN);
    into->date = workbook_add_format(into->file);
    format_set_num_format(into->date, "yyyy-mm-dd");
    format_set_align(into->date, LXW_ALIGN_CENTER);
    into->chance = workbook_add_format(into->file);
    format_set_num_format(into->chance, "0.000");
}

/* The library streams each sheet to a temporary file, copies it to another on closing, and checks
 * neither write: on a full disk it would pack half a sheet. Returns an errno, or 0. */
static int check_scratch_space(lxw_workbook *file)
{
    enum { SLACK_BYTES = 1 << 20 }; /* for all that surrounds the rows, and for other parts */
    off_t largest = 0;
    lxw_worksheet *each = NULL;
    LXW_FOREACH_WORKSHEET(each, file)
    {
        if (fflush(each->optimize_tmpfile) != 0)
            return errno;
        if (ferror(each->optimize_tmpfile))
            return ENOSPC;
        largest = BC_MAX(largest, ftello(each->optimize_tmpfile));
    }
    FILE *trial = lxw_tmpfile(NULL);
    if (!trial)
        return errno;
    int cause = posix_fallocate(fileno(trial), 0, largest + SLACK_BYTES);
    fclose(trial);
    return cause;
}

bool bc_report_workbook(const bc_briefing *briefing, const char *path, bc_error *error)
{
    book into = {.file = workbook_new_opt(path, &(lxw_workbook_options){.constant_memory = true})};
    if (!into.file)
        return bc_fail(error, BC_FAILED, "%s", lxw_strerror(LXW_ERROR_MEMORY_MALLOC_FAILED));
    add_formats(&into);
    add_summary(&into, briefing, "summary", BC_BY_CLASS);
    bool any_units = false;
    for (int i = 0; i < briefing->run_count; i++)
        any_units |= briefing->runs[i].result.unit_count > 0;
    if (any_units)
        add_summary(&into, briefing, "unit_summary", BC_BY_UNIT);
    for (int i = 0; i < briefing->sites_in_full; i++)
        add_site(&into, briefing->sites[i].run, i + 1, bc_clock_day(briefing->now));
    for (const bc_row_set *set = bc_row_sets; set->name; set++)
        add_set(&into, set, briefing);
    int cause = check_scratch_space(into.file);
    check(&into, workbook_close(into.file));
    if (cause)
        return bc_fail(error, BC_FAILED, "no room for its temporary files in /tmp: %s",
                       strerror(cause));
    return !into.failure || bc_fail(error, BC_FAILED, "%s", lxw_strerror(into.failure));
}
