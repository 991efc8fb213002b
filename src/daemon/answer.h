/* The result of a method that prints, made off the loop since it can be large. */
#pragma once

#include "base/text.h"
#include "daemon/rpc.h"

typedef struct {
    FILE *out; /* print here, */
    bc_output_format format;
    bc_strings warnings, failures;
    bool as_text;
    char *printed;
    size_t length;
} bc_answer;

/* `answer` must not move until it is closed. */
void bc_answer_open(bc_answer *answer, const json_t *params);
/* JSON text for the caller to free, or NULL if there is nothing to say. */
char *bc_answer_close(bc_answer *answer);

/* An array of the lines, which it frees. */
json_t *bc_answer_take_lines(bc_strings *lines);
