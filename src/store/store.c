#include "store/migrate.h"
#include "store/sql.h"

#include <assert.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

extern const char bc_embedded_v1_inputs_sql[], bc_embedded_v1_runs_sql[],
    bc_embedded_v1_operations_sql[];

/* A released script never changes: a new version adds scripts. */
static const bc_migration schema[] = {
    {1, bc_embedded_v1_inputs_sql},
    {1, bc_embedded_v1_runs_sql},
    {1, bc_embedded_v1_operations_sql},
};

enum { LOCK_WAIT_MS = 10000 };

/* SQLite would create the file world-readable, and gives its journals the file's own mode. */
static bool ensure_file(const char *path, bc_store_mode mode, bc_error *error)
{
    if (access(path, F_OK) == 0)
        return true;
    if (errno == ENOENT && mode != BC_STORE_CREATE)
        return bc_fail(error, BC_FAILED, "there is no database at %s; `bedcast ingest` creates one",
                       path);
    /* Not open and close, which would drop the locks that another thread holds on the file. */
    if (errno == ENOENT && (mknod(path, S_IFREG | 0640, 0) == 0 || errno == EEXIST))
        return true;
    return bc_fail(error, BC_FAILED, "cannot open %s: %s", path, strerror(errno));
}

static bool connect_to(bc_store *store, bc_store_mode mode, bc_error *error)
{
    /* SQLite falls back to reading when the file is not ours to write. */
    if (sqlite3_open_v2(store->path, &store->db, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX,
                        NULL) != SQLITE_OK)
        return bc_sql_fail(store, error);
    sqlite3_busy_timeout(store->db, LOCK_WAIT_MS);

    int newest = schema[BC_COUNT(schema) - 1].version, version = 0;
    if (!bc_migrate_check(store, newest, &version, error))
        return false;
    if (version == 0 && !bc_sql_script(store, "PRAGMA journal_mode = WAL", error))
        return false;
    if (version < newest && !bc_migrate(store, schema, BC_COUNT(schema), error))
        return false;
    return bc_sql_script(store,
                         mode == BC_STORE_READ
                             ? "PRAGMA query_only = ON"
                             : "PRAGMA foreign_keys = ON; PRAGMA synchronous = FULL",
                         error);
}

bc_store *bc_store_open(const char *path, bc_store_mode mode, bc_error *error)
{
    if (strcmp(path, ":memory:") != 0 && !ensure_file(path, mode, error))
        return NULL;
    bc_store *store = bc_alloc(1, sizeof *store);
    store->path = bc_strdup(path);
    if (connect_to(store, mode, error))
        return store;
    bc_store_close(store);
    return NULL;
}

void bc_store_close(bc_store *store)
{
    if (!store)
        return;
    sqlite3_close(store->db);
    free(store->path);
    free(store);
}

bool bc_store_begin(bc_store *store, bool writes, bc_error *error)
{
    const char *outermost = writes ? "BEGIN IMMEDIATE" : "BEGIN";
    if (!bc_sql_script(store, store->depth ? "SAVEPOINT nested" : outermost, error))
        return false;
    store->depth++;
    return true;
}

bool bc_store_end(bc_store *store, bool ok, bc_error *error)
{
    assert(store->depth > 0);
    bool nested = --store->depth > 0;
    if (ok && bc_sql_script(store, nested ? "RELEASE nested" : "COMMIT", error))
        return true;
    /* This fails, harmlessly, where SQLite has rolled back already. */
    sqlite3_exec(store->db, nested ? "ROLLBACK TO nested; RELEASE nested" : "ROLLBACK", NULL, NULL,
                 NULL);
    return false;
}
