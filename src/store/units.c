/* Daily counts by unit, as given and as summarized. */
#include "store/intake.h"

#include "store/inputs_sql.h"

#include <stdlib.h>

#define UNIT_COLUMNS "census, admissions, discharges, beds" /* in the order of bc_unit_series */
#define UNIT_VALUES(values) (values)[0], (values)[1], (values)[2], (values)[3]
_Static_assert(BC_UNIT_SERIES_COUNT == 4, "UNIT_VALUES and UNIT_COLUMNS list every series");

bool bc_store_load_unit_rows(bc_store *store, const char *site, int64_t revision,
                             bc_unit_rows *rows, bc_error *error)
{
    bc_sql sql = bc_sql_prepare(
        store, "SELECT label, date, class, unit_name, " UNIT_COLUMNS " FROM unit_rows"
               " WHERE site_id = " SITE_ID("?1") " AND " IN_REVISION("?2") " ORDER BY label, date");
    bc_sql_bind(&sql, "sl", site, revision);
    while (bc_sql_next(&sql)) {
        const char *name = bc_sql_text(&sql, 3);
        bc_unit_row *row = BC_APPEND(rows->items, rows->count);
        row->label = bc_pool_share(&rows->text, bc_sql_text(&sql, 0));
        row->day = bc_sql_day(&sql, 1);
        row->class = bc_sql_int(&sql, 2) ? BC_ICU : BC_WARD;
        row->name = *name ? bc_pool_share(&rows->text, name) : NULL;
        for (int s = 0; s < BC_UNIT_SERIES_COUNT; s++)
            row->values[s] = bc_sql_number(&sql, 4 + s);
    }
    return bc_sql_finish(&sql, error);
}

bool bc_store_change_unit_rows(bc_store *store, const char *site, int64_t revision,
                               const bc_unit_rows *added, const bc_unit_rows *removed,
                               bc_error *error)
{
    int64_t site_id = 0;
    if (!bc_store_add_site(store, site, revision, &site_id, error))
        return false;
    bc_sql sql = bc_sql_prepare(store, "UPDATE unit_rows SET removed = ? WHERE site_id = ?"
                                       " AND label = ? AND date = ? AND removed IS NULL");
    for (int i = 0; i < removed->count; i++) {
        bc_sql_bind(&sql, "llsd", revision, site_id, removed->items[i].label,
                    removed->items[i].day);
        bc_sql_next(&sql);
    }
    if (!bc_sql_finish(&sql, error))
        return false;
    sql = bc_sql_prepare(store,
                         "INSERT INTO unit_rows (added, site_id, label, date, class,"
                         " unit_name, " UNIT_COLUMNS ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)");
    for (int i = 0; i < added->count; i++) {
        const bc_unit_row *row = &added->items[i];
        bc_sql_bind(&sql, "llsdisffff", revision, site_id, row->label, row->day, (int)row->class,
                    row->name, UNIT_VALUES(row->values));
        bc_sql_next(&sql);
    }
    return bc_sql_finish(&sql, error);
}

static bool is_idle(const bc_unit *unit, int t)
{
    return unit->series[BC_UNIT_CENSUS][t] == 0 && unit->series[BC_UNIT_ADMISSIONS][t] == 0 &&
           unit->series[BC_UNIT_DISCHARGES][t] == 0 && isnan(unit->series[BC_UNIT_BEDS][t]);
}

/* Flags the days from `first` to `last` that are stored as they should be, and deletes the rest. */
static bool keep_unchanged(bc_store *store, const bc_snapshot *cut, const bc_unit *unit, int first,
                           int last, bool *kept, bc_error *error)
{
    bc_day *stale = NULL;
    int stale_count = 0;
    bc_sql sql = bc_sql_prepare(store, "SELECT date, " UNIT_COLUMNS
                                       " FROM unit_days WHERE site = ? AND unit = ?");
    bc_sql_bind(&sql, "ss", cut->site, unit->name);
    while (bc_sql_next(&sql)) {
        int t = bc_sql_day(&sql, 0) - cut->first_day;
        bool same = t >= first && t <= last;
        for (int s = 0; same && s < BC_UNIT_SERIES_COUNT; s++)
            same = bc_same_count(bc_sql_number(&sql, 1 + s), unit->series[s][t]);
        if (same)
            kept[t] = true;
        else
            *BC_APPEND(stale, stale_count) = cut->first_day + t;
    }
    bool ok = bc_sql_finish(&sql, error);
    sql = bc_sql_prepare(store, "DELETE FROM unit_days WHERE site = ? AND unit = ? AND date = ?");
    for (int i = 0; ok && i < stale_count; i++) {
        bc_sql_bind(&sql, "ssd", cut->site, unit->name, stale[i]);
        bc_sql_next(&sql);
    }
    free(stale);
    return bc_sql_finish(&sql, error) && ok;
}

static bool put_unit(bc_store *store, const bc_snapshot *cut, const bc_unit *unit, bc_error *error)
{
    const double *census = unit->series[BC_UNIT_CENSUS];
    int first = 0, last = cut->days - 1;
    while (first < last && isnan(census[first]))
        first++;
    bc_sql sql = bc_sql_prepare(store, "INSERT INTO site_units VALUES (?, ?, ?, ?, ?)");
    bc_sql_bind(&sql, "sssdd", cut->site, unit->name, bc_class_names[unit->class],
                cut->first_day + first, cut->as_of);
    bc_sql_next(&sql);
    bool *kept = bc_alloc((size_t)cut->days, sizeof *kept);
    bool ok =
        bc_sql_finish(&sql, error) && keep_unchanged(store, cut, unit, first, last, kept, error);
    sql = bc_sql_prepare(store, "INSERT INTO unit_days VALUES (?, ?, ?, ?, ?, ?, ?)");
    for (int t = first; ok && t <= last; t++) {
        if (kept[t] || is_idle(unit, t))
            continue;
        double values[BC_UNIT_SERIES_COUNT];
        for (int s = 0; s < BC_UNIT_SERIES_COUNT; s++)
            values[s] = unit->series[s][t];
        bc_sql_bind(&sql, "ssdffff", cut->site, unit->name, cut->first_day + t,
                    UNIT_VALUES(values));
        bc_sql_next(&sql);
    }
    free(kept);
    return bc_sql_finish(&sql, error) && ok;
}

bool bc_store_summarize_units(bc_store *store, const bc_snapshot *cut, bc_error *error)
{
    bool ok = bc_sql_change(store, "DELETE FROM site_units WHERE site = ?", cut->site, NULL, error);
    for (int u = 0; ok && u < cut->unit_count; u++)
        ok = put_unit(store, cut, &cut->units[u], error);
    return ok && bc_sql_change(store,
                               "DELETE FROM unit_days WHERE site = ?1"
                               " AND unit NOT IN (SELECT unit FROM site_units WHERE site = ?1)",
                               cut->site, NULL, error);
}
