/* Writing text to a path that the user typed. */
#pragma once

#include "base/file.h"

/* As bc_output_open, but a slip such as `--out beds.db` is BC_USAGE: text never replaces a
 * SQLite database. */
bool bc_text_output_open(bc_output *output, const char *path, mode_t mode, bc_error *error);
