#include "ingest/layouts/status.h"

#include "ingest/bytes/words.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_WORDS = 12, FEWEST_ROWS = 3, RECENT_DAYS = 14 };

/* The rows that have one word in a column. */
typedef struct {
    char *text;
    int open, closed;
    double open_start_days; /* summed */
    bc_day first_end;
} word;

typedef struct {
    int place;
    word words[MAX_WORDS];
    int word_count;
} column;

struct bc_status_search {
    const bc_header *header;
    column *columns; /* those that still have few enough words to be a status */
    int column_count;
    word all;
    bc_day last_end;
};

bc_status_search *bc_status_search_new(const bc_header *header)
{
    bc_status_search *search = bc_alloc(1, sizeof *search);
    *search = (bc_status_search){header, .all.first_end = BC_NO_DAY, .last_end = INT32_MIN};
    for (int place = 0; place < header->width; place++)
        if (*header->cells.items[place] && !bc_header_is_taken(header, place))
            BC_APPEND(search->columns, search->column_count)->place = place;
    return search;
}

static void drop_column(bc_status_search *search, int index)
{
    column *dropped = &search->columns[index];
    for (int w = 0; w < dropped->word_count; w++)
        free(dropped->words[w].text);
    *dropped = search->columns[--search->column_count];
}

void bc_status_search_free(bc_status_search *search)
{
    if (!search)
        return;
    while (search->column_count)
        drop_column(search, 0);
    free(search->columns);
    free(search);
}

/* NULL if the column has no room for another. */
static word *find_word(column *in, const char *text)
{
    for (int w = 0; w < in->word_count; w++)
        if (strcmp(in->words[w].text, text) == 0)
            return &in->words[w];
    if (in->word_count == MAX_WORDS)
        return NULL;
    in->words[in->word_count] = (word){bc_strdup(text), .first_end = BC_NO_DAY};
    return &in->words[in->word_count++];
}

static void count(word *under, const bc_record *record)
{
    bool is_open = record->end == BC_NO_MINUTE;
    under->open += is_open;
    under->closed += !is_open;
    under->open_start_days += is_open ? bc_minute_day(record->start) : 0;
    under->first_end = BC_MIN(under->first_end, bc_minute_day(record->end));
}

void bc_status_search_add(bc_status_search *search, const bc_row *row, const bc_record *record)
{
    count(&search->all, record);
    if (record->end != BC_NO_MINUTE)
        search->last_end = BC_MAX(search->last_end, bc_minute_day(record->end));
    for (int i = search->column_count - 1; i >= 0; i--) {
        column *in = &search->columns[i];
        word *found = find_word(in, in->place < row->count ? row->cells[in->place] : "");
        if (found)
            count(found, record);
        else
            drop_column(search, i);
    }
}

/* Its rows all end on the last day, and are far more than leave on a day, or than are left in. */
static bool marks_open_stays(const bc_status_search *search, const word *mark)
{
    const word *all = &search->all;
    if (mark->open || mark->closed < BC_MAX(FEWEST_ROWS, all->open) ||
        mark->first_end != search->last_end || all->first_end > search->last_end - RECENT_DAYS)
        return false;
    double daily_ends = (double)(all->closed - mark->closed) / (search->last_end - all->first_end);
    return mark->closed > 2 * daily_ends;
}

static double mean_days_open(const word *rows, bc_day as_of)
{
    return as_of - rows->open_start_days / rows->open;
}

/* Most of its rows have ended, and those that have not are far older than the rows of `running`,
 * none of which has ended. */
static bool marks_finished_stays(const word *mark, const word *running, bc_day as_of)
{
    return running->open >= FEWEST_ROWS && !running->closed && mark->open &&
           mark->closed > mark->open &&
           mean_days_open(mark, as_of) > 2 * mean_days_open(running, as_of) + RECENT_DAYS;
}

static bool warn_of_column(const bc_status_search *search, const column *in, bc_export *export)
{
    const word *words = in->words, *running = words;
    for (int w = 1; w < in->word_count; w++)
        if (!words[w].closed && (running->closed || words[w].open > running->open))
            running = &words[w];
    bc_buffer open = {0}, finished = {0};
    int open_rows = 0, finished_rows = 0;
    for (const word *mark = words; mark < words + in->word_count; mark++) {
        const char *text = *mark->text ? mark->text : "(blank)";
        if (search->last_end >= export->as_of && marks_open_stays(search, mark)) {
            bc_vocabulary_extend_list(&open, text);
            open_rows += mark->closed;
        } else if (marks_finished_stays(mark, running, export->as_of)) {
            bc_vocabulary_extend_list(&finished, text);
            finished_rows += mark->open;
        }
    }
    bc_shown heading = bc_cell_show(search->header->cells.items[in->place]);
    if (open_rows)
        bc_strings_add(&export->warnings,
                       "%s: %d stays end on the last day, and the column '%s' sets them apart. If "
                       "those patients are still in, the forecast starts without them: add "
                       "`open.%s = %s`",
                       export->name, open_rows, heading.text, heading.text, open.data);
    if (finished_rows)
        bc_strings_add(
            &export->warnings,
            "%s: stays with no end that the column '%s' marks like the finished ones: %d. "
            "Each still takes a bed; if they are over, add `finished.%s = %s`",
            export->name, heading.text, finished_rows, heading.text, finished.data);
    free(open.data);
    free(finished.data);
    return open_rows || finished_rows;
}

void bc_status_search_warn(const bc_status_search *search, bc_export *export)
{
    for (int i = 0; search->all.closed && i < search->column_count; i++)
        if (warn_of_column(search, &search->columns[i], export))
            return;
}
