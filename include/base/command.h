/* Running another program, without a shell. */
#pragma once

#include "base/error.h"
#include "base/text.h"

#include <stdatomic.h>

/* Splits at white space. Single or double quotes keep it; no other character is special. The
 * caller frees `words` in any case. */
bool bc_command_split(const char *line, bc_strings *words, bc_error *error);

/* Runs the line with `variable` (NAME=VALUE) added to its environment, no input, and its output in
 * our log. It fails unless the program exits with 0. Past the time limit, or on *cancel, the
 * program and its children are killed. */
bool bc_command_run(const char *line, const char *variable, double max_seconds,
                    const atomic_bool *cancel, bc_error *error);
