/* Delimited text as rows of cells. */
#pragma once

#include "ingest/bytes/rows.h"

#include <stdio.h>

typedef struct {
    const char *encoding; /* NULL to judge */
    char separator;
    /* What the last scan found. */
    char encoding_found[64];
    bool encoding_guessed;
    /* Pairs of quotes that were taken as text because they have rows between them. */
    int stray_pairs, stray_pair_line;
} bc_delimited;

/* Goes through a seekable file from its start, leaving out empty rows. */
bool bc_delimited_scan(bc_delimited *text, FILE *file, const bc_row_shape *shape,
                       bc_row_taker *take, void *context, bc_error *error);
