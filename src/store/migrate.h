/* Bringing a database to this release's schema. */
#pragma once

#include "store/transaction.h"

/* One script. Scripts are listed in order, and all those above a database's version are run. */
typedef struct {
    int version;
    const char *sql;
} bc_migration;

/* The database's version: 0 if it is empty. Fails if it is not ours, or is above `newest`. */
bool bc_migrate_check(bc_store *store, int newest, int *version, bc_error *error);

/* This release's scripts. */
extern const bc_migration bc_schema[];
extern const size_t bc_schema_count;

/* All or nothing. */
bool bc_migrate(bc_store *store, const bc_migration *steps, size_t count, bc_error *error);
