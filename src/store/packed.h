/* The newest inputs of large sites, kept packed beside their rows so that they load quickly. They
 * say nothing that the rows do not: without them, all is the same but slower. */
#pragma once

#include "store/sql.h"

/* Fewer stays, or bookings, than this load quickly enough from their rows. */
enum { BC_PACKED_FROM = 5000 };

typedef enum { BC_PACKED_HISTORY, BC_PACKED_BOOKINGS } bc_packed_part;

/* Keeps the bytes, which hold from `revision` until they are dropped, and frees them. */
bool bc_packed_put(bc_store *store, const char *site, bc_packed_part part, int64_t revision,
                   bc_buffer bytes, bc_error *error);
/* Call it whenever the rows change. */
bool bc_packed_drop(bc_store *store, const char *site, bc_packed_part part, bc_error *error);

/* Prepares a query, for the caller to finish. *bytes last until then. They are NULL unless they
 * hold at that revision, are this version's, and are undamaged. */
bc_sql bc_packed_find(bc_store *store, const char *site, bc_packed_part part, int64_t revision,
                      const void **bytes);
