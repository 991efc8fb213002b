/* Strings: a growing buffer, a list, and small parsers. Zeroed structs are empty and valid. */
#pragma once

#include "base/memory.h"

#include <stdbool.h>

typedef struct {
    char *data; /* NUL-terminated once anything was added */
    size_t length, capacity;
} bc_buffer;

void bc_buffer_add(bc_buffer *buffer, const void *bytes, size_t length);
void bc_buffer_printf(bc_buffer *buffer, const char *format, ...) BC_PRINTF(2, 3);
/* Hands over the text, "" if none, for the caller to free; the buffer is left empty. */
char *bc_buffer_take(bc_buffer *buffer);

typedef struct {
    char **items;
    int count;
} bc_strings;

void bc_strings_add(bc_strings *list, const char *format, ...) BC_PRINTF(2, 3);
/* The index of `text`, or -1. */
int bc_strings_find(const bc_strings *list, const char *text);
/* The trimmed, non-empty pieces of `text`; NULL has none. */
bc_strings bc_strings_split(const char *text, char separator);
void bc_strings_free(bc_strings *list);

/* Cuts white space off both ends, in place. */
char *bc_text_trim(char *text);
/* The whole of `text` as a finite number, in C's notation. */
bool bc_text_number(const char *text, double *number);
/* How many single-letter edits turn one word into the other, ignoring case. */
int bc_text_distance(const char *a, const char *b);
