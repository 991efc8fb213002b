/* Checking and mending UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { BC_UTF8_LONGEST = 4 };

size_t bc_utf8_wide_length(const char *text, size_t available);

/* The length of the well-formed character at `text` (Unicode, table 3-7), or 0. */
static inline size_t bc_utf8_length(const char *text, size_t available)
{
    return (unsigned char)*text < 0x80 ? 1 : bc_utf8_wide_length(text, available);
}

bool bc_is_utf8(const char *text);
/* A copy that XML and HTML may hold, for the caller to free. A control other than tab and line feed
 * becomes a space, and a noncharacter such as U+FFFF, or a byte that is not UTF-8, U+FFFD. */
char *bc_utf8_for_markup(const char *text);
/* Drops what is left of a last character, after UTF-8 text was cut to fit a buffer. */
void bc_utf8_mend_end(char *text);
