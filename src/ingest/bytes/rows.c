#include "ingest/bytes/rows.h"

#include "base/decode.h"
#include "ingest/bytes/words.h"

#include <csv.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ROW_BYTES = 16 << 20 };

typedef struct {
    const bc_table_file *table;
    bc_row_taker *take;
    void *context;
    bc_error *error;
    bool stopped;

    struct csv_parser parser;
    int line, first_line; /* being parsed, and on which the row began */
    bc_buffer text;       /* the row's cells, each with its NUL */
    int count;
    size_t offsets[BC_MAX_COLUMNS];
    char *cells[BC_MAX_COLUMNS];
} scan;

static void stop(scan *state, const char *cause, int limit)
{
    if (!state->stopped) {
        bc_error_set(state->error, BC_BAD_DATA, "line %d, column %d: %s", state->first_line,
                     state->count + 1, cause);
        if (limit)
            bc_error_set(state->error, BC_BAD_DATA, "%s (the limit is %d)", state->error->message,
                         limit);
    }
    state->stopped = true;
}

/* Whether a quoted cell holds lines that look like rows, as it does after a stray quote. */
static bool swallows_rows(const bc_table_file *table, const char *cell, size_t length)
{
    const char *end = cell + length, *c = memchr(cell, '\n', length);
    int separators = 0, digits = 0;
    for (; c && c < end; c++) {
        separators += *c == table->separator;
        digits += isdigit((unsigned char)*c) != 0;
    }
    return table->width > 1 && separators >= table->width - 1 && digits >= 6;
}

static void take_cell(void *cell, size_t length, void *context)
{
    scan *state = context;
    if (state->count == BC_MAX_COLUMNS)
        stop(state, "too many columns", BC_MAX_COLUMNS);
    else if (length > BC_MAX_CELL_BYTES)
        stop(state, "too many bytes in one cell", BC_MAX_CELL_BYTES);
    else if (state->text.length > MAX_ROW_BYTES)
        stop(state, "too many bytes in one row", MAX_ROW_BYTES);
    else if (state->line > state->first_line && length && swallows_rows(state->table, cell, length))
        stop(state, "a stray quote (\") swallows the rows that follow", 0);
    if (state->stopped)
        return;
    state->offsets[state->count++] = state->text.length;
    bc_buffer_add(&state->text, cell, length);
    state->text.length++; /* keeps the NUL */
}

static void take_row(int terminator, void *context)
{
    (void)terminator;
    scan *state = context;
    bool blank = true;
    for (int i = 0; i < state->count; i++) {
        state->cells[i] = bc_cell_trim(state->text.data + state->offsets[i]);
        blank = blank && !*state->cells[i];
    }
    bc_row row = {state->cells, state->count, state->first_line};
    if (!blank && !state->stopped)
        state->stopped = !state->take(state->context, &row, state->error);
    state->count = 0;
    state->text.length = 0;
    state->first_line = state->line + 1;
}

/* libcsv gets a line at a time, so that each row knows where it is. */
static void parse_block(scan *state, const char *at, const char *end)
{
    while (at < end && !state->stopped) {
        const char *line_end = memchr(at, '\n', (size_t)(end - at));
        size_t length = (size_t)((line_end ? line_end + 1 : end) - at);
        if (csv_parse(&state->parser, at, length, take_cell, take_row, state) != length)
            stop(state, csv_strerror(csv_error(&state->parser)), 0);
        if (state->parser.entry_pos > BC_MAX_CELL_BYTES)
            stop(state, "a quote (\") is never closed, or one cell has too many bytes",
                 BC_MAX_CELL_BYTES);
        if (line_end && state->line++ > BC_MAX_LINES)
            stop(state, "too many lines", BC_MAX_LINES);
        at += length;
    }
}

static void parse_file(scan *state, bc_decoder *decoder)
{
    bc_buffer block = {0};
    do {
        block.length = 0;
        if (!bc_decoder_read(decoder, &block, state->error))
            state->stopped = true;
        if (block.length)
            parse_block(state, block.data, block.data + block.length);
    } while (block.length && !state->stopped);
    free(block.data);
    /* A line end finishes the last row, unless it is inside quotes. */
    const char *line_end = "\n";
    parse_block(state, line_end, line_end + 1);
    if (state->first_line < state->line)
        stop(state, "a quote (\") is never closed", 0);
}

static int is_padding(unsigned char c)
{
    return c == ' ';
}

bool bc_rows_scan(bc_table_file *table, bc_row_taker *take, void *context, bc_error *error)
{
    rewind(table->file);
    bc_decoder *decoder = bc_decoder_new(table->file, table->encoding, error);
    if (!decoder)
        return false;
    scan *state = bc_alloc(1, sizeof *state);
    state->table = table;
    state->take = take;
    state->context = context;
    state->error = error;
    state->line = state->first_line = 1;
    /* Not CSV_STRICT, which would refuse a height of 5'11" in a column that we do not use. */
    csv_init(&state->parser, CSV_REPALL_NL);
    csv_set_delim(&state->parser, (unsigned char)table->separator);
    csv_set_space_func(&state->parser, is_padding);
    csv_set_blk_size(&state->parser, 4096);

    error->kind = BC_OK;
    parse_file(state, decoder);
    snprintf(table->encoding_found, sizeof table->encoding_found, "%s",
             bc_decoder_encoding(decoder));
    table->encoding_guessed = bc_decoder_guessed(decoder);
    csv_free(&state->parser);
    free(state->text.data);
    free(state);
    bc_decoder_free(decoder);
    return error->kind == BC_OK;
}
