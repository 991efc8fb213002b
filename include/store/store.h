/* The database: opening, migrating and upkeep. */
#pragma once

#include "store/transaction.h"

#include <stdatomic.h>

typedef enum {
    BC_STORE_READ,   /* must exist; works on a file that we may not write */
    BC_STORE_WRITE,  /* must exist */
    BC_STORE_CREATE, /* created if need be, closed to other users */
} bc_store_mode;

/* Migrates an older database; or, to read one that must not be written, a temporary copy of it. A
 * newer one, or another program's, is refused untouched, and a public copy can only be read. */
bc_store *bc_store_open(const char *path, bc_store_mode mode, bc_error *error);
void bc_store_close(bc_store *store);

/* Whether this is a copy made by bc_store_publish, which lacks the patient rows. */
bool bc_store_is_public(bc_store *store, bool *is_public, bc_error *error);

/* While *cancel is true, long statements and waits for a lock fail with BC_CANCELLED. */
void bc_store_watch(bc_store *store, const atomic_bool *cancel);

/* For a handle that is kept open between jobs: frees the pages that it has cached. */
void bc_store_rest(bc_store *store);

/* Folds the write-ahead log into the file and empties it, so that it holds no rows that were
 * removed. It fails with BC_BUSY while another handle is reading or writing: at once, unless
 * `patient`. */
bool bc_store_clear_log(bc_store *store, bool patient, bc_error *error);

/* Writes the file anew. SQLite overwrites a row that is deleted, but not the copies of it that were
 * left in the gaps of pages as they filled and split. It needs room for two more of the file. */
bool bc_store_rebuild(bc_store *store, bc_error *error);
