#include "store/forget.h"

#include "hospital/members.h"
#include "hospital/run.h"
#include "store/inputs_sql.h"
#include "store/operations.h"

#include <stdlib.h>

#define OF_SITE "site_id = " SITE_ID("?1")
#define ITS_FEEDS "feed_id IN (SELECT feed_id FROM feeds WHERE " OF_SITE ")"

static bool delete_site(bc_store *store, const char *site, bc_forgotten *forgotten, bc_error *error)
{
    int64_t sites = 0;
    const struct {
        const char *statement;
        int64_t *count;
    } steps[] = {
        /* Its files must not pass for read, should they come again. */
        {"UPDATE exports SET digest = '' WHERE revision IS NULL OR revision IN (SELECT added FROM "
         "daily_rows"
         " WHERE " OF_SITE " UNION SELECT added FROM unit_rows WHERE " OF_SITE
         " UNION SELECT revision FROM feed_states WHERE " ITS_FEEDS ")",
         NULL},
        {"DELETE FROM patient_rows WHERE row_id >> 32 IN (SELECT feed_id FROM feeds WHERE " OF_SITE
         ")",
         &forgotten->input_rows},
        {"DELETE FROM daily_rows WHERE " OF_SITE, &forgotten->input_rows},
        {"DELETE FROM unit_rows WHERE " OF_SITE, &forgotten->input_rows},
        {"DELETE FROM booking_rows WHERE site = ?1", &forgotten->input_rows},
        {"DELETE FROM holiday_rows WHERE site = ?1 AND site <> ''", &forgotten->input_rows},
        {"DELETE FROM booking_lists WHERE site = ?1", NULL},
        {"DELETE FROM packed_inputs WHERE site = ?1 COLLATE NOCASE", NULL},
        {"DELETE FROM site_revisions WHERE " OF_SITE, NULL},
        {"DELETE FROM revised_counts WHERE site = ?1", NULL},
        {"DELETE FROM site_units WHERE site = ?1", NULL},
        {"DELETE FROM unit_days WHERE site = ?1", NULL},
        {"DELETE FROM feed_states WHERE " ITS_FEEDS, NULL},
        {"DELETE FROM feeds WHERE " OF_SITE, NULL},
        {"DELETE FROM running_totals WHERE site = ?1", NULL},
        {"DELETE FROM daily_counts WHERE site = ?1", NULL},
        {"DELETE FROM sites WHERE site = ?1", &sites},
        {"DELETE FROM runs WHERE site = ?1", &forgotten->runs},
    };
    for (size_t i = 0; i < BC_COUNT(steps); i++)
        if (!bc_sql_change(store, steps[i].statement, site, steps[i].count, error))
            return false;
    return sites + forgotten->runs + forgotten->input_rows > 0 ||
           bc_fail(error, BC_USAGE,
                   "there is no site or group '%s'; `bedcast status` lists the sites", site);
}

bool bc_store_forget(bc_store *store, const char *site, bool dry_run, bc_forgotten *forgotten,
                     bc_error *error)
{
    *forgotten = (bc_forgotten){0};
    if (!bc_store_begin(store, true, error))
        return false;
    bool ok =
        delete_site(store, site, forgotten, error) && bc_store_ask_publication(store, true, error);
    bool committed = bc_store_end(store, ok && !dry_run, error);
    return dry_run ? ok : committed;
}

static bool has_member(const bc_run *group, const char *site)
{
    char *list = bc_run_setting(group, "group.sites");
    bc_strings all = {0};
    bc_strings_add(&all, "%s", site);
    bc_strings members = bc_group_members(list, &all);
    bc_strings_free(&all);
    bool found = bc_strings_find(&members, site) >= 0;
    bc_strings_free(&members);
    free(list);
    return found;
}

bool bc_store_withdraw_runs(bc_store *store, const char *site, bc_day last_day, int *count,
                            bc_error *error)
{
    bc_sql later = bc_sql_prepare(
        store, "SELECT run_id, site, is_group, settings FROM runs"
               " WHERE scenario = 'baseline' AND (site = ? OR is_group) AND as_of > ?");
    bc_sql mark = bc_sql_prepare(store, "UPDATE runs SET scenario = 'withdrawn' WHERE run_id = ?");
    bc_sql_bind(&later, "sd", site, last_day);
    *count = 0;
    while (bc_sql_next(&later)) {
        bc_run run = {.site = (char *)bc_sql_text(&later, 1),
                      .is_group = bc_sql_int(&later, 2),
                      .settings = (char *)bc_sql_text(&later, 3)};
        if (run.is_group && !has_member(&run, site))
            continue;
        bc_sql_bind(&mark, "l", bc_sql_int(&later, 0));
        bc_sql_next(&mark);
        ++*count;
    }
    bool ok = bc_sql_finish(&mark, error);
    return bc_sql_finish(&later, error) && ok &&
           (*count == 0 || bc_store_ask_publication(store, true, error));
}
