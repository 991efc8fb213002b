/* Tables with a column for each date, turned into a row for each. */
#pragma once

#include "ingest/bytes/rows.h"

#define BC_WIDE_VALUE "value" /* the header over what stood under the dates */

/* A zeroed one is empty and valid. */
typedef struct {
    bc_strings header; /* as written */
    bool is_date[BC_MAX_COLUMNS];
    int line;   /* of the header */
    bool found; /* and there are counts under its dates */
    int rows;   /* looked at for it */
} bc_wide;

/* A bc_row_taker with a bc_wide for its context. It stops once the header is found. */
bool bc_wide_find(void *wide, const bc_row *row, bc_error *error);
void bc_wide_clear(bc_wide *wide);

/* Hands on a row for each date: the other cells, then `date` and BC_WIDE_VALUE. The header becomes
 * the header of those. */
bool bc_wide_turn(const bc_wide *wide, const bc_row *row, bc_row_taker *take, void *context,
                  bc_error *error);
