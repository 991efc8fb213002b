/* Finding the column, among those that are not read, that says which stays are still open. */
#pragma once

#include "ingest/bytes/rows.h"
#include "ingest/layouts/columns.h"

typedef struct bc_status_search bc_status_search;

bc_status_search *bc_status_search_new(const bc_header *header);
void bc_status_search_free(bc_status_search *search);
/* `record` is what was read from the row. */
void bc_status_search_add(bc_status_search *search, const bc_row *row, const bc_record *record);
/* If some column disagrees with the rows' ends, warns with the line of config that would heed it.
 */
void bc_status_search_warn(const bc_status_search *search, bc_export *export);
