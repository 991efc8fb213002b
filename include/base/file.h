/* Reading a small file whole, and replacing a file so that no reader sees half of it. */
#pragma once

#include "base/error.h"
#include "base/text.h"

#include <stdio.h>
#include <sys/types.h>

/* Appends the file's bytes to `contents`; fails beyond `max_bytes`. */
bool bc_file_read(const char *path, size_t max_bytes, bc_buffer *contents, bc_error *error);

typedef struct {
    FILE *stream;    /* write here, or */
    char *temporary; /* hand this path to a library that opens files itself */
    char *path;
} bc_output;

/* Opens a hidden file beside `path`, with `mode` less the umask. "-" is standard output, and a
 * device or pipe is written in place: `temporary` is then NULL. */
bool bc_output_open(bc_output *output, const char *path, mode_t mode, bc_error *error);

/* Always call this after a successful open. With `written`, syncs the file and renames it into
 * place. Without, removes it, leaves `error` alone and returns false. */
bool bc_output_close(bc_output *output, bool written, bc_error *error);
