/* Finding an export's separator, its header row, its layout and our columns in it. */
#pragma once

#include "ingest/export.h"
#include "ingest/rows.h"

/* The first BC_SERIES_COUNT are those of bc_series. */
typedef enum {
    BC_COLUMN_DATE = BC_SERIES_COUNT,
    BC_COLUMN_SITE,
    BC_COLUMN_PATIENT_ID,
    BC_COLUMN_UNIT,
    BC_COLUMN_START, /* `admitted` in the stays layout */
    BC_COLUMN_END,
    BC_COLUMN_ICU_START,
    BC_COLUMN_ICU_END,
    BC_COLUMN_NIMV_START,
    BC_COLUMN_OUTCOME,
    BC_COLUMN_AGE,
    BC_COLUMN_SEX,
    BC_COLUMN_SEVERITY,
    BC_COLUMN_COUNT
} bc_column;

enum { BC_ABSENT = -1 };

typedef struct {
    bc_export_layout layout;
    int line;
    bc_strings cells;
    int width;               /* without the empty cells at its end */
    int at[BC_COLUMN_COUNT]; /* each column's place, or BC_ABSENT */
} bc_header;

/* Sets the table's separator and width, and adds to the export's description and warnings. The
 * caller frees header->cells whatever the outcome. */
bool bc_header_find(bc_header *header, bc_table_file *table, bool is_plan, bc_export *export,
                    bc_error *error);

/* The place of a header that the user names, whatever its case and spacing, or BC_ABSENT. */
int bc_header_place(const bc_header *header, const char *name);

/* The headers that are none of our columns, for the caller to free. `also_used` is NULL, or has a
 * flag for each cell. */
char *bc_header_list_unused(const bc_header *header, const bool *also_used);

/* A header in lower case, with underscores between its words, for the caller to free. */
char *bc_header_standard(const char *name);
