/* A quote at the start of a cell may open it, as RFC 4180 has it, or be part of a note that nobody
 * escaped: "Bob" is his name, or a ditto mark. The bytes alone cannot say which, and so no parser
 * that sees only them will do. A row with such a quote is read in each of a few ways, and the first
 * that gives the header's shape stands. No reading stands that hides another row inside a cell. */
#include "ingest/bytes/delimited.h"

#include "base/decode.h"
#include "ingest/bytes/dates.h"

#include <stdlib.h>
#include <string.h>

/* Which quote closes a cell that begins with one. It must be the last thing in the cell. */
typedef enum {
    ESCAPED,   /* the next that is not doubled, as it should be */
    BALANCED,  /* the first on its line that leaves an even number: "said "no", and left" */
    EARLIEST,  /* the first on its line: "is 6" tall, and thin" */
    IN_LINE,   /* as ESCAPED, on its line, and a quote alone in its cell is a ditto mark */
    PLAIN,     /* none */
    SPRAWLING, /* as BALANCED, on any line */
    READINGS
} reading;

enum { UNESCAPED_REACH_BYTES = 4096 };

typedef struct {
    bc_row_draft draft;
    bc_row row;
    size_t end;      /* past its line end */
    int line_ends;   /* inside its cells */
    bool quoted;     /* a cell begins with a quote */
    bool unclosed;   /* and nothing closes it */
    bool in_excess;  /* it is beyond a limit, */
    bc_error excess; /* which this names */
} attempt;

typedef struct {
    bc_delimited *text;
    const bc_row_shape *shape;
    bc_decoder *decoder;
    bc_error *error;
    bc_buffer window; /* from the row in hand, or earlier, to as far as has been looked */
    size_t start;     /* of the row in hand */
    bool exhausted;   /* the window reaches the end of the file */
    int line;
    attempt chosen;       /* the row in hand */
    attempt first, other; /* lines of it, each by itself */
} scan;

static bool read_more(scan *state)
{
    size_t before = state->window.length;
    if (state->exhausted || before - state->start > BC_MAX_ROW_BYTES)
        return false;
    state->exhausted = !bc_decoder_read(state->decoder, &state->window, state->error) ||
                       state->window.length == before;
    return !state->exhausted;
}

/* NUL at the end of the file, or of all that a row can reach. */
static char byte_at(scan *state, size_t at)
{
    if (at == state->window.length)
        read_more(state);
    return state->window.data[at];
}

/* The first place from `at` on that has one of the two bytes, or NUL. */
static size_t find(scan *state, size_t at, char one, char other)
{
    do {
        const char *c = state->window.data + at;
        while (*c != one && *c != other && *c)
            c++;
        at = (size_t)(c - state->window.data);
    } while (at == state->window.length && read_more(state));
    return at;
}

static size_t skip_spaces(scan *state, size_t at)
{
    while (byte_at(state, at) == ' ' && state->text->separator != ' ')
        at++;
    return at;
}

static bool ends_cell(scan *state, size_t quote)
{
    char next = byte_at(state, skip_spaces(state, quote + 1));
    return next == state->text->separator || next == '\n' || !next;
}

static size_t escaped_closing(scan *state, size_t opening, char barrier)
{
    for (size_t at = opening + 1;; at += 2) {
        at = find(state, at, '"', barrier);
        if (byte_at(state, at) != '"')
            return 0;
        if (byte_at(state, at + 1) != '"')
            return ends_cell(state, at) ? at : 0;
    }
}

static size_t unescaped_closing(scan *state, size_t opening, bool balanced, char barrier)
{
    bool even = false;
    for (size_t at = opening + 1; at < opening + UNESCAPED_REACH_BYTES; at++) {
        char c = byte_at(state, at);
        even ^= c == '"';
        if (c == '"' && (even || !balanced) && ends_cell(state, at))
            return at;
        if (!c || c == barrier)
            break;
    }
    return 0;
}

/* The place of the quote that closes the cell, or 0. */
static size_t closing(scan *state, size_t opening, reading way)
{
    if (way == PLAIN || (way == IN_LINE && ends_cell(state, opening)))
        return 0;
    char barrier = way == ESCAPED || way == SPRAWLING ? '\0' : '\n';
    size_t at = escaped_closing(state, opening, barrier);
    if (at || way == ESCAPED || way == IN_LINE)
        return at;
    return unescaped_closing(state, opening, way != EARLIEST, barrier);
}

static void add_unquoted(attempt *to, const char *from, const char *end)
{
    for (const char *run = from; from <= end; from++) {
        to->line_ends += *from == '\n';
        if (from == end || (*from == '"' && from[1] == '"' && from + 1 < end)) {
            bc_buffer_add(&to->draft.text, run, (size_t)(from - run));
            run = ++from;
        }
    }
}

/* Adds the text of the cell that begins at `at`, and returns where it ends. */
static size_t add_cell(scan *state, size_t at, reading way, attempt *to)
{
    at = skip_spaces(state, at);
    bool quoted = byte_at(state, at) == '"';
    size_t last = quoted ? closing(state, at, way) : 0;
    size_t end = find(state, last ? last : at, state->text->separator, '\n');
    const char *data = state->window.data;
    to->quoted |= quoted;
    to->unclosed |= quoted && !last;
    if (quoted && !last && end > at + 1 && data[end - 1] == '"') /* "the "old" wing" */
        last = end - 1;
    if (last)
        add_unquoted(to, data + at + 1, data + last);
    else
        bc_buffer_add(&to->draft.text, data + at, end - at);
    return end;
}

static void split(scan *state, size_t at, reading way, attempt *to)
{
    bc_row_draft_clear(&to->draft);
    to->line_ends = 0;
    to->quoted = to->unclosed = false;
    for (bool more = true; more;) {
        at = add_cell(state, at, way, to);
        to->in_excess = !bc_row_draft_end_cell(&to->draft, state->line, &to->excess);
        char after = byte_at(state, at);
        more = after == state->text->separator && !to->in_excess;
        at += after != '\0';
    }
    to->end = at;
    to->row = bc_row_draft_finish(&to->draft, state->line);
}

/* How far a row looks like those of the table. */
typedef enum { UNLIKE, SHORT, WHOLE } likeness;

static int filled_width(const bc_row *row)
{
    int width = row->count;
    while (width && !*row->cells[width - 1])
        width--;
    return width;
}

static bool has_width(const bc_row_shape *shape, const bc_row *row)
{
    return row->count >= shape->width && filled_width(row) <= shape->full_width;
}

static bool is_dated_at(const bc_row_shape *shape, const bc_row *row, int place)
{
    return place < row->count && shape->is_read[place] &&
           bc_written_date_parse(row->cells[place], &(bc_written_date){0});
}

/* Where the dates head the columns, none is marked as read, and the width is all there is. */
static bool has_dated_rows(const bc_row_shape *shape)
{
    return memchr(shape->is_read, true, (size_t)shape->width) != NULL;
}

static bool is_dated(const bc_row_shape *shape, const bc_row *row)
{
    for (int i = 0; i < row->count; i++)
        if (is_dated_at(shape, row, i))
            return true;
    return !has_dated_rows(shape) && has_width(shape, row);
}

/* Whether two lines have more dates in some column than the row that they make together. */
static bool bring_a_date(const bc_row_shape *shape, const bc_row *one, const bc_row *other,
                         const bc_row *joined)
{
    for (int i = 0; i < shape->full_width; i++)
        if (is_dated_at(shape, one, i) + is_dated_at(shape, other, i) >
            is_dated_at(shape, joined, i))
            return true;
    return !has_dated_rows(shape);
}

static likeness likeness_of(const scan *state, const attempt *read)
{
    const bc_row_shape *shape = state->shape;
    if (read->in_excess || filled_width(&read->row) > shape->full_width ||
        !is_dated(shape, &read->row))
        return UNLIKE;
    return has_width(shape, &read->row) ? WHOLE : SHORT;
}

/* Whether the first line of a row could be one by itself. If it stops short at its quote, as that
 * of a note on several lines does, it takes a ditto mark or a date after the quote to think so. */
static bool stands_alone(const bc_row_shape *shape, const bc_row *line)
{
    bool quoted = false;
    for (int i = 0; i < line->count; i++) {
        quoted |= *line->cells[i] == '"';
        if (quoted && is_dated_at(shape, line, i))
            return true;
    }
    return has_width(shape, line) ||
           (strcmp(line->cells[line->count - 1], "\"") == 0 && is_dated(shape, line));
}

/* Whether the lines of the row in hand are rows themselves. One that is whole as it stands gives
 * way only to whole ones, if its first line could do without them, and if they bring more dates. */
static bool hides_rows(scan *state, bool is_whole)
{
    const bc_row_shape *shape = state->shape;
    attempt *first = &state->first, *other = &state->other, *joined = &state->chosen;
    if (!joined->line_ends)
        return false;
    split(state, state->start, IN_LINE, first);
    if (is_whole && (first->in_excess || !stands_alone(shape, &first->row)))
        return false;
    for (size_t at = state->start; (at = find(state, at, '\n', '\n') + 1) < joined->end;) {
        split(state, at, IN_LINE, other);
        likeness like = likeness_of(state, other);
        if (is_whole ? like == WHOLE && bring_a_date(shape, &first->row, &other->row, &joined->row)
                     : like != UNLIKE)
            return true;
    }
    return false;
}

static void choose_reading(scan *state)
{
    reading best = READINGS;
    likeness best_likeness = UNLIKE;
    for (reading way = ESCAPED; way < READINGS && best_likeness < WHOLE; way++) {
        split(state, state->start, way, &state->chosen);
        likeness like = likeness_of(state, &state->chosen);
        if (way == PLAIN) /* a short row with a quoted separator is not to be padded out by it */
            like = BC_MIN(like, SHORT);
        if (hides_rows(state, like == WHOLE)) {
            if (way == ESCAPED && like == WHOLE && !state->text->stray_pairs++)
                state->text->stray_pair_line = state->line;
        } else if (best == READINGS || like > best_likeness) {
            best = way;
            best_likeness = like;
        }
    }
    if (best_likeness < WHOLE)
        split(state, state->start, best, &state->chosen);
}

static bool read_row(scan *state)
{
    const bc_row_shape *shape = state->shape;
    attempt *read = &state->chosen;
    split(state, state->start, ESCAPED, read);
    bool doubtful = read->quoted && (read->unclosed || read->line_ends || read->in_excess ||
                                     !has_width(shape, &read->row));
    if (doubtful && shape->line && state->line > shape->line)
        choose_reading(state);
    if (state->error->kind)
        return false;
    if (read->in_excess) {
        *state->error = read->excess;
        return false;
    }
    bool ended = state->window.data[read->end - 1] == '\n';
    if (!ended && !state->exhausted)
        return bc_fail(state->error, BC_BAD_DATA,
                       "line %d: too many bytes in one row (the limit is %d)", state->line,
                       BC_MAX_ROW_BYTES);
    const char *last = read->row.cells[read->row.count - 1];
    if (!ended && read->unclosed && *last == '"' && last[1] && !strchr(last + 1, '"'))
        return bc_fail(
            state->error, BC_BAD_DATA,
            "line %d, column %d: a quote (\") is never closed, and the file stops there; "
            "it was probably cut short",
            state->line, read->row.count);
    return state->line <= BC_MAX_LINES ||
           bc_fail(state->error, BC_BAD_DATA, "too many lines (the limit is %d)", BC_MAX_LINES);
}

static void pass_row(scan *state)
{
    bc_buffer *window = &state->window;
    state->line += state->chosen.line_ends + 1;
    state->start = state->chosen.end;
    if (state->start > window->length / 2) {
        window->length -= state->start;
        memmove(window->data, window->data + state->start, window->length + 1);
        state->start = 0;
    }
}

bool bc_delimited_scan(bc_delimited *text, FILE *file, const bc_row_shape *shape,
                       bc_row_taker *take, void *context, bc_error *error)
{
    rewind(file);
    bc_decoder *decoder = bc_decoder_new(file, text->encoding, error);
    if (!decoder)
        return false;
    scan *state = bc_alloc(1, sizeof *state);
    state->text = text;
    state->shape = shape;
    state->decoder = decoder;
    state->error = error;
    state->line = 1;
    bc_buffer_add(&state->window, "", 0);
    text->stray_pairs = 0;
    error->kind = BC_OK;

    const bc_row *row = &state->chosen.row;
    while (byte_at(state, state->start) && read_row(state) &&
           (bc_row_is_empty(row) || take(context, row, error)))
        pass_row(state);

    snprintf(text->encoding_found, sizeof text->encoding_found, "%s", bc_decoder_encoding(decoder));
    text->encoding_guessed = bc_decoder_guessed(decoder);
    free(state->chosen.draft.text.data);
    free(state->first.draft.text.data);
    free(state->other.draft.text.data);
    free(state->window.data);
    free(state);
    bc_decoder_free(decoder);
    return error->kind == BC_OK;
}
