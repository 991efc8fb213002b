#include "store/operations.h"

#include "base/clock.h"
#include "store/inputs.h"
#include "store/sql.h"

static bc_marks read_marks(bc_sql *sql, int first)
{
    return (bc_marks){bc_sql_int(sql, first), bc_sql_int(sql, first + 1),
                      bc_sql_int(sql, first + 2)};
}

bool bc_store_progress(bc_store *store, bc_day today, bc_progress *progress, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(
        store, "SELECT (SELECT max(night) FROM rounds WHERE night <= ?),"
               " (SELECT input_revision FROM rounds ORDER BY round_id DESC),"
               " (SELECT max(round_id) FROM rounds), (SELECT max(run_id) FROM runs),"
               " (SELECT run_id FROM runs WHERE scenario = 'baseline' ORDER BY run_id DESC),"
               " round_id, run_id, baseline_run_id FROM (SELECT 1) LEFT JOIN publication");
    bc_sql_bind(&sql, "d", today);
    bc_sql_next(&sql);
    *progress = (bc_progress){.last_night = bc_sql_day(&sql, 0),
                              .round_revision = bc_sql_int(&sql, 1),
                              .stored = read_marks(&sql, 2),
                              .published = read_marks(&sql, 5)};
    return bc_sql_finish(&sql, error) && bc_store_revision(store, &progress->revision, error);
}

bool bc_store_add_round(bc_store *store, const bc_round *round, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "INSERT INTO rounds VALUES (NULL, ?, ?, ?, ?, ?)");
    bc_sql_bind(&sql, "dslii", round->night, bc_clock_format(bc_clock_now()).text,
                round->input_revision, round->runs, round->failures);
    bc_sql_next(&sql);
    return bc_sql_finish(&sql, error);
}

bool bc_store_set_published(bc_store *store, bc_marks marks, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "REPLACE INTO publication VALUES (1, ?, ?, ?, ?)");
    bc_sql_bind(&sql, "slll", bc_clock_format(bc_clock_now()).text, marks.round_id, marks.run_id,
                marks.baseline_run_id);
    bc_sql_next(&sql);
    return bc_sql_finish(&sql, error);
}

bool bc_store_add_error(bc_store *store, const char *time, const char *step, const char *message,
                        bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "INSERT INTO errors VALUES (NULL, ?, ?, ?)");
    bc_sql_bind(&sql, "sss", time, step, message);
    bc_sql_next(&sql);
    return bc_sql_finish(&sql, error);
}

/* The one in force at that time, or an earlier one that a later run was made from. The last
 * baseline of a site that has closed must not keep every site's superseded patient rows for ever.
 */
static bool oldest_needed_revision(bc_store *store, const char *before, int64_t *revision,
                                   bc_error *error)
{
    bc_sql sql = bc_sql_prepare(
        store, "SELECT min(revision) FROM (SELECT min(input_revision) AS revision FROM runs WHERE "
               "created >= ?1"
               " UNION ALL SELECT coalesce(max(revision), 0) FROM exports WHERE ingested_at < ?1)");
    bc_sql_bind(&sql, "s", before);
    *revision = bc_sql_next(&sql) ? bc_sql_int(&sql, 0) : 0;
    return bc_sql_finish(&sql, error);
}

bool bc_store_prune(bc_store *store, const char *before, bc_pruned *pruned, bc_error *error)
{
    int64_t revision = 0;
    *pruned = (bc_pruned){0};
    return bc_sql_change(store,
                         "DELETE FROM runs WHERE created < ?"
                         " AND run_id NOT IN (SELECT run_id FROM latest_runs)",
                         before, &pruned->runs, error) &&
           bc_sql_change(store, "DELETE FROM errors WHERE time < ?", before, &pruned->errors,
                         error) &&
           oldest_needed_revision(store, before, &revision, error) &&
           (revision == 0 || bc_store_prune_inputs(store, revision, &pruned->input_rows, error));
}
