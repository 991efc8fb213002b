/* Finding an export's header row, its layout and our columns in it. */
#pragma once

#include "ingest/bytes/table.h"
#include "ingest/layouts/columns.h"

/* Settles how the table is read, and adds to the export's description and warnings. The
 * caller frees header->cells whatever the outcome. */
bool bc_header_find(bc_header *header, bc_table_file *table, bool is_plan, bc_export *export,
                    bc_error *error);

/* The headers that are none of our columns, for the caller to free. `also_used` is NULL, or has a
 * flag for each cell. */
char *bc_header_list_unused(const bc_header *header, const bool *also_used);
