#include "sim/sim.h"

#include "base/parallel.h"
#include "sim/site.h"
#include "sim/tally.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    bc_workspace *workspace;
    int *rows; /* a batch of replications */
} worker;

typedef struct {
    const bc_sim_request *request;
    int horizon_days, replications, batch_size;
    uint64_t seed;
    bool limited; /* at any site */
    bc_site **sites;
    bc_tally *tally;
    worker *workers; /* by thread */
    atomic_bool ran_away;
} simulation;

static bool is_cancelled(const bc_sim_request *request)
{
    return request->cancel && atomic_load_explicit(request->cancel, memory_order_relaxed);
}

static bool replicate(const simulation *sim, int member, int replication, bc_workspace *workspace,
                      int *row)
{
    bc_draw draw = {sim->seed, replication, member, sim->request->correlation};
    bc_daily daily = bc_tally_daily(sim->tally, row), demand = bc_tally_demand(sim->tally, row);
    return bc_site_replicate(sim->sites[member], &draw, workspace, &daily,
                             sim->limited ? &demand : NULL) &&
           daily.measures[BC_MEASURE_ADMISSIONS][sim->horizon_days] < INT32_MAX / 4;
}

/* The rows of some replications, or NULL if the run is to stop. Sites take turns, so that each
 * one's tables stay in the cache. */
static int *fill_rows(simulation *sim, int first, int count, int thread)
{
    worker *own = &sim->workers[thread];
    size_t size = bc_tally_row_size(sim->tally);
    if (!own->workspace)
        *own = (worker){bc_workspace_new(sim->horizon_days),
                        bc_resize(NULL, sim->batch_size * size, sizeof *own->rows)};
    for (int member = 0; member < sim->request->site_count; member++)
        for (int i = 0; i < count; i++) {
            if (atomic_load(&sim->ran_away) || is_cancelled(sim->request))
                return NULL;
            if (member == 0)
                memset(own->rows + i * size, 0, size * sizeof *own->rows);
            if (!replicate(sim, member, first + i, own->workspace, own->rows + i * size))
                atomic_store(&sim->ran_away, true);
        }
    return own->rows;
}

static void run_batch(void *context, int batch, int thread)
{
    simulation *sim = context;
    int first = batch * sim->batch_size, count = BC_MIN(sim->batch_size, sim->replications - first);
    int *rows = fill_rows(sim, first, count, thread);
    if (rows)
        bc_tally_add(sim->tally, rows, count);
}

static void run_replications(simulation *sim)
{
    /* Batches that fit in the cache, and enough of them to keep every thread busy to the end. */
    int threads = sim->request->threads, fitting = 32768 / (int)bc_tally_row_size(sim->tally);
    sim->batch_size = BC_MAX(BC_MIN(fitting, sim->replications / (8 * threads)), 1);
    sim->workers = bc_alloc((size_t)threads, sizeof *sim->workers);
    const int *first = fill_rows(sim, 0, 1, 0);
    if (first) {
        bc_tally_centre(sim->tally, first);
        bc_parallel_for((sim->replications - 1) / sim->batch_size + 1, threads, run_batch, sim);
    }
    for (int i = 0; i < threads; i++) {
        bc_workspace_free(sim->workers[i].workspace);
        free(sim->workers[i].rows);
    }
    free(sim->workers);
}

static bool has_outcomes(const bc_model *model)
{
    return model->paths ? bc_paths_have_outcomes(model->paths) : model->stays.has_outcomes;
}

static bc_tally *new_tally(const simulation *sim, const bc_beds *beds)
{
    bool outcomes = true, measured[BC_MEASURES];
    for (int i = 0; i < sim->request->site_count; i++)
        outcomes &= has_outcomes(sim->request->sites[i].model);
    for (int measure = 0; measure < BC_MEASURES; measure++)
        measured[measure] = measure <= BC_MEASURE_ADMISSIONS ||
                            (measure <= BC_MEASURE_DEATHS ? outcomes : sim->limited);
    return bc_tally_new(sim->horizon_days, measured, beds);
}

static bool fail_runaway(bc_error *error)
{
    return bc_fail(error, BC_BAD_DATA,
                   "the projected admissions run away, to more patients than can be simulated (%d "
                   "a site); check the data and the arrivals settings, or shorten forecast.horizon",
                   BC_MAX_PATIENTS);
}

static bool check_size(const bc_sim_request *request, bc_error *error)
{
    double all = 0;
    for (int i = 0; i < request->site_count; i++) {
        const bc_model *model = request->sites[i].model;
        double patients = bc_site_patients(model, &model->outlook.central);
        all += patients;
        if (!(patients <= BC_MAX_PATIENTS && all <= INT32_MAX / 4.0))
            return fail_runaway(error);
    }
    return true;
}

/* Each site's beds, and then those of the whole. */
static bool gather_beds(const bc_sim_request *request, bc_beds *beds, bc_error *error)
{
    int count = request->site_count;
    for (int i = 0; i < count; i++) {
        beds[i] = *request->sites[i].beds;
        if (beds[i].limited && !beds[i].known[BC_WARD] && !beds[i].known[BC_ICU])
            return bc_fail(error, BC_USAGE,
                           "beds.limit is on, but there is no beds.ward or beds.icu");
    }
    if (request->beds)
        beds[count] = *request->beds;
    bc_beds_sum(&beds[count], beds, count);
    return true;
}

static bool simulate(const bc_sim_request *request, const bc_beds *beds, bc_result *result,
                     bc_error *error)
{
    int count = request->site_count;
    simulation sim = {.request = request,
                      .horizon_days = result->horizon_days,
                      .replications = request->options.replications,
                      .seed = request->options.seed,
                      .sites = bc_alloc((size_t)count, sizeof(bc_site *))};
    for (int i = 0; i < count; i++) {
        assert(request->sites[i].model->outlook.horizon_days == sim.horizon_days);
        sim.sites[i] = bc_site_new(request->sites[i].model, &beds[i]);
        sim.limited |= beds[i].limited;
    }
    sim.tally = new_tally(&sim, &beds[count]);
    run_replications(&sim);

    bool ok = (!is_cancelled(request) || bc_fail(error, BC_CANCELLED, "cancelled")) &&
              (!sim.ran_away || fail_runaway(error));
    if (ok)
        bc_tally_report(sim.tally, result);
    bc_tally_free(sim.tally);
    for (int i = 0; i < count; i++)
        bc_site_free(sim.sites[i]);
    free(sim.sites);
    return ok;
}

bool bc_sim_run(const bc_sim_request *request, bc_result *result, bc_error *error)
{
    assert(request->site_count >= 1 && request->threads >= 1);
    const bc_percents *percents = &request->options.percents;
    *result = (bc_result){0};
    if (!check_size(request, error))
        return false;
    bc_result_init(result, request->sites[0].model->outlook.horizon_days, percents->items,
                   percents->count);
    bc_beds *beds = bc_alloc((size_t)request->site_count + 1, sizeof *beds);
    bool ok = gather_beds(request, beds, error) && simulate(request, beds, result, error);
    free(beds);
    if (!ok)
        bc_result_free(result);
    return ok;
}
