/* What Jansson lacks. */
#pragma once

#include <jansson.h>

/* A JSON string, or null for NULL. Unlike json_string it cannot fail: if the text is not UTF-8,
 * as a file's name or a message that was cut short may not be, bytes beyond ASCII become '?'. */
json_t *bc_json_text(const char *text);

/* The member's text; NULL if it is absent or not a string. */
const char *bc_json_member_text(const json_t *object, const char *name);

/* The value on one line, for the caller to free. It releases `value`. */
char *bc_json_take_text(json_t *value);
