#include "store/packed.h"

#include "hospital/snapshot.h"

#include <stdlib.h>
#include <zlib.h>

/* Bookings name their site in any case. */
#define KEY "iif(?2, lower(?1), ?1), ?2"

/* Another version may pack them, or assemble the rows, in another way. */
static int64_t seal_of(const void *bytes, size_t length)
{
    static const char version[] = BC_VERSION;
    uLong seal = crc32_z(sizeof(bc_snapshot), (const Bytef *)version, sizeof version);
    return (int64_t)crc32_z(seal, bytes, length);
}

bool bc_packed_put(bc_store *store, const char *site, bc_packed_part part, int64_t revision,
                   bc_buffer bytes, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "REPLACE INTO packed_inputs VALUES (" KEY ", ?3, ?4, ?5)");
    bc_sql_bind(&sql, "sillb", site, (int)part, revision, seal_of(bytes.data, bytes.length),
                &bytes);
    bc_sql_next(&sql);
    bool ok = bc_sql_finish(&sql, error);
    free(bytes.data);
    return ok;
}

bool bc_packed_drop(bc_store *store, const char *site, bc_packed_part part, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "DELETE FROM packed_inputs WHERE (site, part) = (" KEY ")");
    bc_sql_bind(&sql, "si", site, (int)part);
    bc_sql_next(&sql);
    return bc_sql_finish(&sql, error);
}

bc_sql bc_packed_find(bc_store *store, const char *site, bc_packed_part part, int64_t revision,
                      const void **bytes)
{
    bc_sql sql = bc_sql_prepare(store, "SELECT seal, bytes FROM packed_inputs"
                                       " WHERE (site, part) = (" KEY ") AND revision <= ?3");
    bc_sql_bind(&sql, "sil", site, (int)part, revision);
    *bytes = bc_sql_next(&sql) ? sqlite3_column_blob(sql.statement, 1) : NULL;
    if (*bytes &&
        seal_of(*bytes, (size_t)sqlite3_column_bytes(sql.statement, 1)) != bc_sql_int(&sql, 0))
        *bytes = NULL;
    return sql;
}
