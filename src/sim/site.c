#include "sim/site.h"

#include "sim/graph/build.h"
#include "sim/hospital.h"
#include "sim/patients.h"
#include "sim/pull.h"
#include "sim/world.h"
#include "stats/scalar.h"

#include <stdlib.h>

/* Replications that find the means for the pull, to a fourteenth of their spread. */
enum { PILOT_REPLICATIONS = 200 };
enum { FOOTPRINT_PATIENTS = 1024 };

struct bc_site {
    bc_graph *graph;
    bc_bed_pools pools; /* if beds are limited */
    bc_pull *pull;      /* or NULL */
};

struct bc_workspace {
    int horizon_days;
    bc_vectors vectors;
    bc_walker walker;
    bc_scratch scratch;
    bc_ledger played; /* with limited beds */
    bc_hospital *hospital;
    bc_timeline *clocks;
    int clock_count;
    const bc_site *site;    /* for which the walker's clocks are laid out */
    const bc_site *central; /* whose central paces they all have, if any */
    int *shifts;            /* see bc_pull_apply */
    int place_room;
    bc_world drawn;
    float normal[BC_QUANTILES];
};

static double part_patients(const bc_part *part, const bc_world *world)
{
    const bc_model *model = part->model;
    double patients = 0;
    for (int day = 0; day < model->outlook.horizon_days; day++)
        patients += world->admissions[day] >= 0 ? world->admissions[day] : NAN;
    return patients * fmax(part->change.admissions, 1) + model->start.census[BC_WARD] +
           model->start.census[BC_ICU];
}

double bc_site_patients(const bc_site_model *model)
{
    double patients = 0;
    for (const bc_part *part = model->parts; part < model->parts + model->part_count; part++) {
        patients += part_patients(part, &part->model->outlook.central);
        for (int i = 0; i < part->planned.booked_count; i++)
            patients += part->planned.booked[i].patients * fmax(part->change.admissions, 1);
    }
    return patients;
}

bc_workspace *bc_workspace_new(int horizon_days, bc_vectors vectors)
{
    bc_workspace *workspace = bc_alloc(1, sizeof *workspace);
    workspace->horizon_days = horizon_days;
    workspace->vectors = vectors;
    workspace->hospital = bc_hospital_new();
    workspace->scratch.normal = workspace->normal;
    bc_quantiles_normal(workspace->normal);
    return workspace;
}

void bc_workspace_free(bc_workspace *workspace)
{
    if (!workspace)
        return;
    for (int i = 0; i < workspace->clock_count; i++)
        bc_timeline_free(&workspace->clocks[i]);
    bc_ledger_free(&workspace->walker.ledger);
    bc_ledger_free(&workspace->played);
    bc_scratch_free(&workspace->scratch);
    bc_hospital_free(workspace->hospital);
    free(workspace->walker.current.items);
    free(workspace->walker.arriving.items);
    free(workspace->walker.clocks);
    free(workspace->clocks);
    free(workspace->shifts);
    free(workspace);
}

static void lay_out_clocks(bc_workspace *w, const bc_site *site)
{
    const bc_graph *graph = site->graph;
    while (w->clock_count < bc_clock_of(graph->model->part_count, 0)) {
        double steady[BC_MAX_HORIZON];
        for (int day = 0; day < w->horizon_days; day++)
            steady[day] = 1;
        bc_timeline *clock = BC_APPEND(w->clocks, w->clock_count);
        bc_timeline_init(clock, w->horizon_days);
        bc_timeline_set_pace(clock, steady, w->vectors);
    }
    if (graph->place_count > w->place_room) {
        size_t places = (size_t)(w->place_room = graph->place_count);
        w->walker.clocks = bc_resize(w->walker.clocks, places, sizeof(bc_timeline *));
        w->shifts = bc_resize(w->shifts, places * bc_series_stride(w->horizon_days), sizeof(int));
    }
    for (int place = 0; place < graph->place_count; place++)
        w->walker.clocks[place] = &w->clocks[graph->clocks[place]];
    w->site = site;
    w->central = NULL;
}

static void begin_walk(bc_workspace *w, const bc_site *site, bool keeps_rosters)
{
    if (w->site != site)
        lay_out_clocks(w, site);
    bc_ledger_open(&w->walker.ledger, site->graph, w->vectors);
    w->walker.keeps_rosters = keeps_rosters;
    w->walker.current.count = w->walker.arriving.count = 0;
}

static void set_paces(bc_workspace *w, const bc_site *site, int index, const bc_world *world)
{
    const bc_part *part = &site->graph->model->parts[index];
    double paces[BC_MAX_HORIZON], faster = 1 / part->change.stays;
    for (int c = 0; c < (part->unit == BC_ANY_UNIT ? BC_CLASSES : 1); c++) {
        for (int day = 0; day < w->horizon_days; day++)
            paces[day] = bc_clamp(world->pace[c][day] * faster, BC_SLOWEST_PACE, BC_FASTEST_PACE);
        bc_timeline_set_pace(&w->clocks[bc_clock_of(index, (bc_class)c)], paces, w->vectors);
    }
}

static void set_central_paces(bc_workspace *w, const bc_site *site)
{
    const bc_site_model *model = site->graph->model;
    for (int i = 0; w->central != site && i < model->part_count; i++)
        set_paces(w, site, i, &model->parts[i].model->outlook.central);
    w->central = site;
}

/* Leaves the walker's ledger settled. False if a world has run away. */
static bool walk(const bc_site *site, const bc_draw *draw, bc_random random, bool keeps_rosters,
                 bc_workspace *w)
{
    const bc_site_model *model = site->graph->model;
    double patients = 0, most = keeps_rosters ? BC_MAX_PATIENTS : BC_MAX_DRAWN_PATIENTS;
    double correlation = draw->correlation > 0 ? draw->correlation : model->correlation;
    bc_random shared = draw->correlation > 0 ? bc_random_stream(draw->seed, draw->replication, 0)
                                             : bc_random_numbered(random, 1);
    begin_walk(w, site, keeps_rosters);
    for (int i = 0; i < site->graph->used_count; i++) {
        int place = site->graph->used_places[i];
        bc_ledger_days(&w->walker.ledger, place, BC_EVENT_ENTERED)[0] = site->graph->census[place];
    }
    for (int i = 0; i < model->part_count; i++) {
        const bc_outlook *outlook = &model->parts[i].model->outlook;
        const bc_world *world = &outlook->central;
        bc_surprises surprises = {bc_random_fork(&random), shared, correlation};
        if (outlook->uncertain) {
            bc_world_draw(outlook, &surprises, w->vectors, &w->drawn);
            world = &w->drawn;
            w->central = NULL;
            if (!((patients += part_patients(&model->parts[i], world)) <= most))
                return false;
            set_paces(w, site, i, world);
        } else {
            set_central_paces(w, site);
        }
        bc_patients_follow(&w->walker, &site->graph->inlets[i], world, outlook->uncertain,
                           bc_random_fork(&random), &w->scratch);
    }
    bc_ledger_settle(&w->walker.ledger);
    return true;
}

static bc_pull *find_pull(const bc_site *site, bc_workspace *w)
{
    const bc_graph *graph = site->graph;
    int stride = bc_series_stride(graph->horizon_days);
    double *means = bc_alloc((size_t)graph->place_count * stride, sizeof *means);
    for (int replication = 0; replication < PILOT_REPLICATIONS; replication++) {
        bc_random random = bc_random_stream(0, (uint64_t)replication, UINT32_MAX);
        if (!walk(site, &(bc_draw){0}, random, false, w))
            break; /* and so will the run */
        for (int i = 0; i < graph->used_count; i++) {
            int place = graph->used_places[i];
            const int *taken = bc_ledger_days(&w->walker.ledger, place, BC_EVENT_TAKEN);
            for (int day = 1; day <= graph->horizon_days; day++)
                means[place * stride + day] += taken[day] * (1.0 / PILOT_REPLICATIONS);
        }
    }
    bc_pull *pull = bc_pull_new(graph, means);
    free(means);
    return pull;
}

bc_site *bc_site_new(const bc_site_model *model, const bc_beds *beds, bc_workspace *workspace)
{
    bc_site *site = bc_alloc(1, sizeof *site);
    site->graph = bc_graph_new(model, beds);
    if (beds->limited)
        site->pools = bc_bed_pools_new(site->graph);
    if (bc_pull_is_felt(site->graph))
        site->pull = find_pull(site, workspace);
    return site;
}

void bc_site_free(bc_site *site)
{
    bc_pull_free(site->pull);
    bc_bed_pools_free(&site->pools);
    bc_graph_free(site->graph);
    free(site);
}

const bc_graph *bc_site_graph(const bc_site *site)
{
    return site->graph;
}

bool bc_site_replicate(const bc_site *site, const bc_draw *draw, bc_workspace *workspace,
                       const bc_row_layout *layout, int *row)
{
    bool limited = site->graph->beds->limited;
    bc_random random = bc_random_stream(draw->seed, draw->replication, draw->member + 1);
    bc_random for_pull = bc_random_fork(&random);
    if (!walk(site, draw, random, limited, workspace))
        return false;
    const bc_ledger *ledger = &workspace->walker.ledger;
    if (site->pull)
        bc_pull_apply(site->pull, ledger, for_pull, workspace->shifts);
    if (layout->beds[BC_TOTAL].demand != layout->beds[BC_TOTAL].taken)
        bc_ledger_report_demand(ledger, layout, row);
    if (limited) {
        ledger = &workspace->played;
        bc_ledger_open(&workspace->played, site->graph, workspace->vectors);
        bc_hospital_play(workspace->hospital, &workspace->walker, &site->pools, ledger, layout,
                         row);
        bc_ledger_settle(ledger);
        if (site->pull)
            bc_pull_repeat(site->pull, ledger, &site->pools, workspace->shifts);
    }
    bc_ledger_report(ledger, layout, row);
    return true;
}

void bc_site_add_footprint(const bc_site *site, const bc_inlet *inlet, const bc_source_day *cell,
                           double weight, bc_workspace *workspace, float *chances)
{
    const bc_graph *graph = site->graph;
    bc_walker *walker = &workspace->walker;
    int count = (int)bc_clamp(weight * FOOTPRINT_PATIENTS, 1, FOOTPRINT_PATIENTS);
    begin_walk(workspace, site, false);
    set_central_paces(workspace, site);
    for (int i = 0; i < count; i++) {
        int at = walker->batch.size;
        walker->batch.arcs[at] =
            cell->arcs.first + (uint32_t)((i + 0.5) * cell->arcs.count / count);
        walker->batch.times[at] =
            cell->day * BC_DAY +
            inlet->time_of_day[(int)(bc_golden_point((uint32_t)i) * BC_QUANTILES)];
        walker->batch.lucks[at] = bc_hash_bits(bc_hash_bits(0, (int)cell->arcs.first), i);
        bc_walker_take(walker, 1, false);
    }
    bc_walker_finish(walker);
    bc_ledger_settle(&walker->ledger);
    for (int i = 0; i < graph->used_count; i++) {
        int place = graph->used_places[i];
        const int *taken = bc_ledger_days(&walker->ledger, place, BC_EVENT_TAKEN);
        float *own = chances + (size_t)bc_graph_unit(graph, place) * walker->ledger.stride;
        for (int day = cell->day + 1; day <= graph->horizon_days; day++)
            own[day] += (float)(weight / count) * (float)taken[day];
    }
}
