#include "base/fold.h"

#include "base/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

size_t bc_text_space_length(const char *text)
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

/* What the full-width form at `text` (U+FF01 to U+FF5E) is in ASCII, or 0. */
static char narrow_form(const char *text)
{
    if (text[0] != '\xef' || (text[1] != '\xbc' && text[1] != '\xbd') || !text[2])
        return 0;
    int ascii = ' ' + (text[1] == '\xbd' ? 0x40 : 0) + (text[2] & 0x3f);
    return ascii > ' ' && ascii <= '~' ? (char)ascii : 0;
}

const char *bc_text_narrow(const char *text, char *room, size_t size)
{
    if (!strchr(text, '\xef'))
        return text;
    size_t length = 0;
    for (const char *c = text; *c; c += narrow_form(c) ? 3 : 1) {
        if (length + 1 == size)
            return text;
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
    size_t space = bc_text_space_length(text);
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

char *bc_text_fold(const char *text)
{
    char *folded = bc_alloc(strlen(text) + 1, 1), *out = folded;
    while (*text)
        text += fold_next(text, folded, &out);
    return folded;
}

bool bc_text_same_name(const char *a, const char *b)
{
    char *one = bc_text_fold(a), *other = bc_text_fold(b);
    bool same = strcmp(one, other) == 0;
    free(one);
    free(other);
    return same;
}
