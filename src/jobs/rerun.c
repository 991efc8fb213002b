#include "jobs/rerun.h"

#include "jobs/subject.h"
#include "store/runs.h"

#include <math.h>

static bool same_beds(const bc_result *a, const bc_result *b)
{
    for (int unit = 0; unit <= BC_TOTAL; unit++)
        for (int day = 0; day <= a->horizon_days; day++) {
            const bc_band *x = &a->bands[unit][day], *y = &b->bands[unit][day];
            if (x->p5 != y->p5 || x->p50 != y->p50 || x->p95 != y->p95 ||
                fabs(x->mean - y->mean) > 0.01) /* means are stored rounded */
                return false;
        }
    return true;
}

static bool repeat(bc_store *store, const bc_run *stored, const bc_settings *settings, int threads,
                   bc_run *run, bc_error *error)
{
    bc_inputs inputs;
    bc_subject subject = {0};
    bool ok = bc_inputs_open(&inputs, store, stored->input_revision, error) &&
              bc_subject_load(&subject, &inputs, settings, stored->site, stored->scenario, error) &&
              bc_subject_forecast(&subject, stored->as_of, threads, NULL, run, error);
    bc_subject_free(&subject);
    bc_inputs_close(&inputs);
    return ok;
}

bool bc_job_rerun(bc_store *store, int64_t run_id, int threads, bc_run *run, bool *same,
                  bc_error *error)
{
    bc_run stored;
    *run = (bc_run){0};
    if (!bc_store_load_run(store, run_id, &stored, error))
        return false;
    bc_settings *settings = bc_subject_settings_of(&stored, error);
    bool ok = settings && repeat(store, &stored, settings, threads, run, error);
    *same = ok && same_beds(&stored.result, &run->result);
    run->id = stored.id;
    run->created = stored.created;
    run->stale = stored.stale;
    if (ok && !*same)
        bc_strings_add(&run->findings.warnings,
                       "this differs from the stored run, which version %s made%s", stored.version,
                       bc_settings_is(settings, "arrivals.model", "file")
                           ? " from arrivals.file as it was then"
                           : "");
    bc_settings_free(settings);
    bc_run_free(&stored);
    return ok;
}
