/* A delimited text file as rows of cells, each with its line number. */
#pragma once

#include "base/error.h"
#include "base/text.h"

#include <stdio.h>

enum { BC_MAX_COLUMNS = 4096, BC_MAX_CELL_BYTES = 1 << 16, BC_MAX_LINES = 20000000 };
#define BC_MAX_EXPORT_BYTES (1LL << 32)

typedef struct {
    char **cells; /* without the spaces around them; there is at least one */
    int count;
    int line; /* on which it begins */
} bc_row;

/* Returns false to stop. That is a failure if it has filled `error`. */
typedef bool bc_row_taker(void *context, const bc_row *row, bc_error *error);

typedef struct {
    FILE *file;           /* seekable */
    const char *encoding; /* NULL to judge */
    char separator;
    int width; /* of the header, once that is known */
    /* What the last scan found. */
    char encoding_found[64];
    bool encoding_guessed;
} bc_table_file;

/* Goes through the file from its start, leaving out blank rows. */
bool bc_rows_scan(bc_table_file *table, bc_row_taker *take, void *context, bc_error *error);
