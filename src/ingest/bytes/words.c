#include "ingest/bytes/words.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char BLANK[] = "(blank)";

/* The bytes of the space that `text` starts with, or 0. */
static size_t space_length(const char *text)
{
    static const char *const wide[] = {"\u00a0", "\u2009", "\u200b", "\u200e",
                                       "\u200f", "\u202f", "\u3000", "\ufeff"};
    if ((unsigned char)*text < 0x80)
        return *text && (unsigned char)*text <= ' ';
    for (size_t i = 0; i < BC_COUNT(wide); i++)
        if (strncmp(text, wide[i], strlen(wide[i])) == 0)
            return strlen(wide[i]);
    return 0;
}

char *bc_cell_trim(char *cell)
{
    for (size_t length; (length = space_length(cell));)
        cell += length;
    char *end = cell + strlen(cell);
    while (end > cell) {
        char *last = end - 1;
        while (last > cell && (*last & 0xc0) == 0x80)
            last--;
        if (!space_length(last))
            break;
        end = last;
    }
    if (end - cell >= 3 && cell[0] == '=' && cell[1] == '"' && end[-1] == '"') {
        cell += 2;
        end--;
    }
    *end = '\0';
    return cell;
}

bool bc_cell_is_blank(const char *cell)
{
    static const char *const words[] = {"",    "NA",   "N/A",    "#N/A",   "n.a.",  "<NA>", "NaN",
                                        "NaT", "NULL", "(null)", "\\N",    "None",  "nil",  "-",
                                        "--",  ".",    "?",      "\u2013", "\u2014"};
    if (isdigit((unsigned char)*cell))
        return false;
    for (size_t i = 0; i < BC_COUNT(words); i++)
        if ((*cell | 0x20) == (*words[i] | 0x20) && strcasecmp(cell, words[i]) == 0)
            return true;
    return false;
}

int bc_cell_digits(const char *cell)
{
    int digits = 0;
    for (; *cell; cell++)
        digits += isdigit((unsigned char)*cell) != 0;
    return digits;
}

/* What the full-width form at `text` (U+FF01 to U+FF5E) is in ASCII, or 0. */
static char narrow_form(const char *text)
{
    if (text[0] != '\xef' || (text[1] != '\xbc' && text[1] != '\xbd') || !text[2])
        return 0;
    int ascii = ' ' + (text[1] == '\xbd' ? 0x40 : 0) + (text[2] & 0x3f);
    return ascii > ' ' && ascii <= '~' ? (char)ascii : 0;
}

const char *bc_cell_narrow(const char *cell, char *room, size_t size)
{
    if (!strchr(cell, '\xef'))
        return cell;
    size_t length = 0;
    for (const char *c = cell; *c; c += narrow_form(c) ? 3 : 1) {
        if (length + 1 == size)
            return cell;
        room[length++] = narrow_form(c) ? narrow_form(c) : *c;
    }
    room[length] = '\0';
    return room;
}

/* The second byte of the Latin-1 letter that a combining accent at `text` makes of `letter`, or 0.
 * A Mac writes some text so. */
static char composed(char letter, const char *text)
{
    /* From U+00E0 on; the accents are the last bytes of U+0300 to U+0327. */
    static const char letters[] = "aaaaaa ceeeeiiii nooooo  uuuuy y";
    static const char accents[] = "\x80\x81\x82\x83\x88\x8a \xa7\x80\x81\x82\x88\x80\x81\x82\x88"
                                  " \x83\x80\x81\x82\x83\x88  \x80\x81\x82\x88\x81 \x88";
    for (int i = 0; *text == '\xcc' && letters[i]; i++)
        if (letters[i] == letter && accents[i] == text[1])
            return (char)(0xa0 + i);
    return 0;
}

/* Writes the character at `text`, or a byte of it, in no more bytes than it returns as taken. */
static size_t fold_next(const char *text, const char *start, char **out)
{
    char last = *out > start ? (*out)[-1] : ' ', byte = *text, accented = composed(last, text);
    size_t space = space_length(text);
    if (space) {
        if (last != ' ')
            *(*out)++ = ' ';
        return space;
    }
    if (narrow_form(text) || strncmp(text, "\u2019", 3) == 0) {
        *(*out)++ = narrow_form(text) ? (char)tolower(narrow_form(text)) : '\'';
        return 3;
    }
    if (accented) {
        (*out)[-1] = '\xc3';
        *(*out)++ = accented;
        return 2;
    }
    /* The capitals of Latin-1 are C3 80 to C3 9E, but for the multiplication sign. */
    bool capital = last == '\xc3' && (byte & 0xe0) == 0x80 && byte != '\x97' && byte != '\x9f';
    *(*out)++ = (char)(capital ? byte + 0x20 : tolower((unsigned char)byte));
    return 1;
}

char *bc_cell_fold(const char *cell)
{
    char *folded = bc_alloc(strlen(cell) + 1, 1), *out = folded;
    while (*cell)
        cell += fold_next(cell, folded, &out);
    return folded;
}

bc_shown bc_cell_show(const char *cell)
{
    bc_shown shown = {0};
    int length = (int)strnlen(cell, sizeof shown.text - sizeof "...");
    while (length && (cell[length] & 0xc0) == 0x80)
        length--;
    snprintf(shown.text, sizeof shown.text, "%.*s%s", length, cell, cell[length] ? "..." : "");
    for (char *c = shown.text; *c; c++)
        if (iscntrl((unsigned char)*c))
            *c = ' ';
    return shown;
}

bc_shown bc_cell_mask(const char *cell)
{
    bc_shown shown = bc_cell_show(cell);
    shown.masked = true;
    for (char *c = shown.text; *c; c++)
        if (*c != ' ' && !ispunct((unsigned char)*c))
            *c = isdigit((unsigned char)*c) ? '9' : 'A';
    return shown;
}

enum { IDENTIFIER_DIGITS = 4, ROWS_OF_A_PATIENT = 4 };

/* The first of two words on end that begin with a capital, as a person's name does; or NULL. */
static const char *find_name(const char *text)
{
    const char *capital = NULL;
    for (const char *c = text + strspn(text, " ,."); *c; c += strspn(c, " ,.")) {
        bool is_capital = isupper((unsigned char)*c) || (*c & 0x80);
        if (capital && is_capital)
            return capital;
        capital = is_capital ? c : NULL;
        c += strcspn(c, " ,.");
    }
    return NULL;
}

/* Runs of two letters or more. */
static int count_words(const char *cell)
{
    int words = 0, letters = 0;
    for (const char *c = cell; *c; c++) {
        letters = isalpha((unsigned char)*c) || (*c & 0x80) ? letters + 1 : 0;
        words += letters == 2;
    }
    return words;
}

bc_shown bc_cell_show_warily(const char *cell, bc_audience audience)
{
    bool coded = isalpha((unsigned char)*cell) && bc_cell_digits(cell) >= IDENTIFIER_DIGITS;
    bool named = audience == BC_TO_LOG ? count_words(cell) > 0 : find_name(cell) != NULL;
    return coded || named ? bc_cell_mask(cell) : bc_cell_show(cell);
}

void bc_vocabulary_add(bc_vocabulary *vocabulary, const char *list, int meaning, bool built_in)
{
    bc_strings items = bc_strings_split(list, ',');
    for (int i = 0; i < items.count; i++) {
        char *item = items.items[i], *last = item + strlen(item) - 1;
        if (*item == '"' && last > item && *last == '"') {
            item++;
            *last = '\0';
        }
        char *text = bc_cell_fold(item);
        int rank = 0;
        for (const char *c = text; *c; c++)
            rank += *c != '*';
        if (!strchr(text, '*'))
            rank = INT_MAX - built_in;
        *BC_APPEND(vocabulary->patterns, vocabulary->pattern_count) =
            (bc_word_pattern){text, meaning, rank};
    }
    bc_strings_free(&items);
}

/* Not fnmatch, to which brackets and backslashes in a ward's name would mean something. */
static bool matches(const char *pattern, const char *text)
{
    const char *after_star = NULL, *retry = NULL;
    while (*text) {
        if (*pattern == '*') {
            after_star = ++pattern;
            retry = text;
        } else if (*pattern == '?' || *pattern == *text) {
            text++;
            while (*pattern == '?' && (*text & 0xc0) == 0x80)
                text++;
            pattern++;
        } else if (after_star) {
            pattern = after_star;
            text = ++retry;
        } else {
            return false;
        }
    }
    return !pattern[strspn(pattern, "*")];
}

static int look_up(const bc_vocabulary *vocabulary, const char *cell)
{
    char *text = bc_cell_fold(cell), *point = text + strspn(text, "0123456789");
    if (point > text && strcmp(point, ".0") == 0) /* a code that went through a float */
        *point = '\0';
    bool blank = bc_cell_is_blank(cell);
    const bc_word_pattern *best = NULL;
    for (int i = 0; i < vocabulary->pattern_count; i++) {
        const bc_word_pattern *pattern = &vocabulary->patterns[i];
        bool fits = blank ? strcmp(pattern->text, BLANK) == 0 || strcmp(pattern->text, text) == 0
                          : matches(pattern->text, text);
        if (fits && (!best || pattern->rank > best->rank))
            best = pattern;
    }
    free(text);
    return best ? best->meaning : BC_NO_MEANING;
}

bool bc_vocabulary_has(const bc_vocabulary *vocabulary, const char *cell)
{
    return vocabulary->pattern_count && look_up(vocabulary, cell) != BC_NO_MEANING;
}

int bc_vocabulary_meaning(bc_vocabulary *vocabulary, const char *cell, int line)
{
    int index = bc_pool_index(&vocabulary->seen, cell);
    if (index == vocabulary->use_count)
        *BC_APPEND(vocabulary->uses, vocabulary->use_count) =
            (bc_word_use){look_up(vocabulary, cell), 0, line};
    vocabulary->rows++;
    vocabulary->uses[index].rows++;
    return vocabulary->uses[index].meaning;
}

static bool has_word_of_care(const char *cell)
{
    static const char *const words[] = {"home", "hospi", "care",  "unit", "ward ",  "icu ",
                                        "surg", "medic", "ology", " to ", "transf", "discharg"};
    for (size_t i = 0; i < BC_COUNT(words); i++)
        if (strcasestr(cell, words[i]))
            return true;
    return false;
}

static bool may_name_a_person(const char *cell, int rows, bc_audience audience)
{
    enum { ROWS_OF_A_LONG_STAY = 10 };
    if (rows >= ROWS_OF_A_LONG_STAY || audience == BC_TO_DRY_RUN)
        return false;
    if (audience == BC_TO_LOG)
        return count_words(cell) > (bc_cell_digits(cell) ? 1 : 0);
    return rows < ROWS_OF_A_PATIENT && count_words(cell) > 1 && !has_word_of_care(cell);
}

bc_shown bc_vocabulary_show(const bc_vocabulary *vocabulary, int index, bool of_places,
                            bc_audience audience)
{
    enum { FEW_WORDS = 20, MANY_ROWS = 20 };
    const char *cell = vocabulary->seen.distinct[index];
    int rows = vocabulary->uses[index].rows;
    bool varied = vocabulary->use_count > BC_MAX(FEW_WORDS, vocabulary->rows / ROWS_OF_A_PATIENT);
    bool numbered = bc_cell_digits(cell) >= IDENTIFIER_DIGITS && rows < MANY_ROWS;
    if (varied || numbered || may_name_a_person(cell, rows, audience))
        return bc_cell_mask(cell);
    bc_shown shown = bc_cell_show(cell);
    const char *name = find_name(shown.text + strcspn(shown.text, " "));
    if (name && !of_places && rows < ROWS_OF_A_PATIENT)
        memcpy(shown.text + (name - shown.text), "*", sizeof "*");
    return shown;
}

void bc_vocabulary_free(bc_vocabulary *vocabulary)
{
    for (int i = 0; i < vocabulary->pattern_count; i++)
        free(vocabulary->patterns[i].text);
    free(vocabulary->patterns);
    free(vocabulary->uses);
    bc_pool_free(&vocabulary->seen);
    *vocabulary = (bc_vocabulary){0};
}

void bc_vocabulary_extend_list(bc_buffer *list, const char *word)
{
    bc_shown shown = bc_cell_show(word);
    for (char *c = shown.text; (c = strpbrk(c, ",;#"));)
        *c = '?'; /* these would end the word or the line */
    bc_buffer_printf(list, "%s%s", list->length ? ", " : "", shown.text);
}
