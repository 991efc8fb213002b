/* Pairing an export's patient rows with the stored ones. */
#pragma once

#include "model/records.h"

typedef enum {
    BC_ROW_ALONE,   /* the other side has nothing like it */
    BC_ROW_SAME,    /* the other side has it exactly */
    BC_ROW_CHANGED, /* the other side has another version of it */
} bc_row_match;

typedef struct {
    const bc_record *rows; /* sorted */
    int count;
    uint8_t *matches; /* a bc_row_match for each, for the caller to free */
} bc_match_side;

/* Fills both sides' matches. Returns how many closed rows are open again in the export. */
int bc_match_rows(bc_match_side *stored, bc_match_side *export);
