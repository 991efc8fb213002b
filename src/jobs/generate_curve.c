#include "jobs/generate_curve.h"

#include "jobs/ingest.h"
#include "store/inputs.h"

#include <stdlib.h>

static bc_snapshot *load_site(bc_store *store, const char *site, bc_error *error)
{
    int64_t revision = 0;
    bc_strings sites = {0};
    bc_snapshot *history = NULL;
    if (bc_store_revision(store, &revision, error) &&
        bc_store_sites(store, revision, &sites, error)) {
        int found = sites.count == 1 ? 0 : site ? bc_strings_find(&sites, site) : -1;
        if (found >= 0)
            history = bc_store_history(store, sites.items[found], revision, error);
        else if (sites.count == 0)
            bc_error_set(error, BC_BAD_DATA, "it has no rows");
        else
            bc_error_set(error, BC_USAGE, "it has %d sites; name one with --site, such as '%s'",
                         sites.count, sites.items[0]);
    }
    bc_strings_free(&sites);
    return history;
}

static bool take_counts(const bc_snapshot *counts, const char *path, bc_admission_curve *curve,
                        bc_strings *warnings, bc_error *error)
{
    bc_series series =
        bc_snapshot_has(counts, BC_SERIES_ADMISSIONS) ? BC_SERIES_ADMISSIONS : BC_SERIES_CASES;
    if (!bc_snapshot_has(counts, series))
        return bc_fail(error, BC_BAD_DATA, "it has no admissions or cases");
    if (series == BC_SERIES_CASES)
        bc_strings_add(warnings, "%s has no admissions, so its cases give the curve", path);

    *curve = (bc_admission_curve){counts->first_day, counts->days,
                                  bc_alloc((size_t)counts->days, sizeof(double))};
    int unusable = 0;
    for (int i = 0; i < counts->days; i++) {
        if (counts->series[series][i] >= 0)
            curve->admissions[i] = counts->series[series][i];
        else
            unusable++;
    }
    if (unusable)
        bc_strings_add(warnings, "%s: missing or negative %s count as none, on %d day%s", path,
                       bc_series_names[series], unusable, unusable == 1 ? "" : "s");
    return true;
}

bool bc_job_read_curve(const bc_settings *settings, const char *site, bc_admission_curve *curve,
                       bc_strings *warnings, bc_error *error)
{
    const char *path = bc_settings_text(settings, "generate.curve_file");
    *curve = (bc_admission_curve){0};
    if (!path)
        return true;
    bc_store *store = bc_store_open(":memory:", BC_STORE_CREATE, error);
    bc_ingest_report report = {0};
    bc_ingest_request request = {.path = path, .as_of = BC_NO_DAY};
    bool read = store && bc_job_ingest(store, settings, &request, &report, error);
    for (int i = 0; i < report.warnings.count; i++)
        bc_strings_add(warnings, "%s", report.warnings.items[i]);
    bc_snapshot *history = read ? load_site(store, site, error) : NULL;
    bc_snapshot *counts = history ? bc_snapshot_cut(history, history->as_of) : NULL;
    bool ok = counts && take_counts(counts, path, curve, warnings, error);
    if (!ok && read)
        bc_error_prefix(error, "%s", path);
    if (!ok)
        bc_error_prefix(error, "generate.curve_file");
    bc_snapshot_free(counts);
    bc_snapshot_free(history);
    bc_strings_free(&report.warnings);
    bc_store_close(store);
    return ok;
}
