#include "store/transaction.h"

#include "store/sql.h"

#include <assert.h>

bool bc_store_begin(bc_store *store, bool writes, bc_error *error)
{
    /* After a full disk SQLite may drop the whole transaction. A savepoint would then start a new
     * one, and commit a part of the work. */
    if (store->depth && sqlite3_get_autocommit(store->db))
        return bc_fail(error, BC_FAILED, "%s: an earlier failure undid the transaction",
                       store->path);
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
