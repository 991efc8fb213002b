/* One form for text that people type in several, so that it can be compared. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* The bytes of the space that `text` starts with, no-break and invisible ones too; or 0. */
size_t bc_text_space_length(const char *text);
/* The text with ASCII for the full-width forms of East Asian keyboards, in `room` if it has any. */
const char *bc_text_narrow(const char *text, char *room, size_t size);
/* A copy in lower case, with each run of spaces as one, and with one form of accents, apostrophes
 * and full-width characters. */
char *bc_text_fold(const char *text);
/* Whether two names differ in nothing but those. */
bool bc_text_same_name(const char *a, const char *b);
