#include "store/revisions.h"

#include "store/inputs_sql.h"

/* The newest takes the place of any other of its day. */
static void make_first_word(bc_site_revisions *revisions, bool day_may_have_one)
{
    bc_site_revision *newest = &revisions->items[revisions->count - 1];
    for (int i = 0; day_may_have_one && i < revisions->count; i++)
        revisions->items[i].is_first_word &= revisions->items[i].last_day != newest->last_day;
    newest->is_first_word = true;
}

bool bc_store_site_revisions(bc_store *store, const char *site, int64_t newest, bc_day since,
                             bc_site_revisions *revisions, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(
        store, "SELECT revision, made.last_day, counts_known"
               " FROM sites JOIN site_revisions AS made USING (site_id) WHERE site = ?"
               " AND revision <= ? AND made.last_day >= coalesce(?, '') ORDER BY revision");
    bc_sql_bind(&sql, "sld", site, newest, since);
    *revisions = (bc_site_revisions){0};
    bc_day day = BC_NO_DAY, furthest = INT32_MIN;
    for (int most_given = 0; bc_sql_next(&sql);) {
        bc_site_revision made = {bc_sql_int(&sql, 0), bc_sql_day(&sql, 1), false};
        *BC_APPEND(revisions->items, revisions->count) = made;
        int given = (int)bc_sql_int(&sql, 2);
        if (made.last_day != day || given > most_given) {
            make_first_word(revisions, made.last_day <= furthest);
            most_given = given;
        }
        day = made.last_day;
        furthest = BC_MAX(furthest, day);
    }
    return bc_sql_finish(&sql, error);
}

bool bc_store_booking_revisions(bc_store *store, const char *site, int64_t newest,
                                bc_site_revisions *revisions, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "SELECT revision, listed_on FROM booking_lists"
                                       " WHERE site = ? AND revision <= ? ORDER BY revision");
    bc_sql_bind(&sql, "sl", site, newest);
    *revisions = (bc_site_revisions){0};
    while (bc_sql_next(&sql))
        *BC_APPEND(revisions->items, revisions->count) =
            (bc_site_revision){bc_sql_int(&sql, 0), bc_sql_day(&sql, 1), false};
    return bc_sql_finish(&sql, error);
}

bool bc_store_oldest_revision(bc_store *store, int64_t *revision, bc_error *error)
{
    return bc_sql_value(store, "SELECT max(oldest_revision) FROM pruned_inputs", revision, error);
}

bool bc_store_revisions_run(bc_store *store, const char *name, bc_day as_of, int64_t **revisions,
                            int *count, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(store, "SELECT DISTINCT input_revision FROM runs WHERE site = ?"
                                       " AND scenario = 'baseline' AND as_of = ? ORDER BY 1");
    bc_sql_bind(&sql, "sd", name, as_of);
    *revisions = NULL;
    *count = 0;
    while (bc_sql_next(&sql))
        *BC_APPEND(*revisions, *count) = bc_sql_int(&sql, 0);
    return bc_sql_finish(&sql, error);
}

bool bc_store_past_exports(bc_store *store, const char *site, int64_t revision, bc_day last_day,
                           bc_past_exports *past, bc_error *error)
{
    bc_day since = last_day - BC_REVISED_DAYS;
    bc_sql sql = bc_sql_prepare(
        store, "SELECT removed, date, " SERIES_COLUMNS " FROM revised_counts WHERE site = ?"
               " AND date BETWEEN ? AND ? AND removed <= ? ORDER BY removed DESC");
    bc_sql_bind(&sql, "sddl", site, since, last_day, revision);
    *past = (bc_past_exports){0};
    while (bc_sql_next(&sql)) {
        bc_revised_day *day = BC_APPEND(past->days, past->day_count);
        day->removed = bc_sql_int(&sql, 0);
        day->counts.day = bc_sql_day(&sql, 1);
        for (int s = 0; s < BC_SERIES_COUNT; s++)
            day->counts.values[s] = bc_sql_number(&sql, 2 + s);
    }
    return bc_sql_finish(&sql, error) &&
           (past->day_count == 0 ||
            bc_store_site_revisions(store, site, revision, since, &past->revisions, error));
}
