#include "sim/site.h"

#include "sim/hospital.h"
#include "sim/multistate.h"
#include "sim/parametric.h"

#include <math.h>
#include <stdlib.h>

struct bc_site {
    const bc_model *model;
    const bc_beds *beds;
    bc_parametric *parametric; /* or else, if NULL, */
    bc_path_source multistate;
};

struct bc_workspace {
    bc_calendar *calendar;
    bc_hospital *hospital;
    const bc_world *paced; /* the central world whose pace the calendar has, if any */
    bc_world drawn;
    int *present; /* by cohort */
    int cohort_room;
};

double bc_site_patients(const bc_model *model, const bc_world *world)
{
    double patients = (double)model->start.census[BC_WARD] + model->start.census[BC_ICU];
    for (int day = 0; day < model->outlook.horizon_days; day++)
        patients += world->admissions[day] >= 0 ? world->admissions[day] : NAN;
    return patients;
}

bc_site *bc_site_new(const bc_model *model, const bc_beds *beds)
{
    bc_site *site = bc_alloc(1, sizeof *site);
    site->model = model;
    site->beds = beds;
    site->multistate.paths = model->paths;
    site->multistate.p_icu = model->outlook.central.branches.p_icu;
    if (model->paths)
        bc_quantiles_time_of_day(model->outlook.hour_shares, site->multistate.time_of_day);
    else
        site->parametric = bc_parametric_new(model);
    return site;
}

void bc_site_free(bc_site *site)
{
    bc_parametric_free(site->parametric);
    free(site);
}

bc_workspace *bc_workspace_new(int horizon_days)
{
    bc_workspace *workspace = bc_alloc(1, sizeof *workspace);
    workspace->calendar = bc_calendar_new(horizon_days);
    workspace->hospital = bc_hospital_new();
    return workspace;
}

void bc_workspace_free(bc_workspace *workspace)
{
    if (!workspace)
        return;
    bc_calendar_free(workspace->calendar);
    bc_hospital_free(workspace->hospital);
    free(workspace->present);
    free(workspace);
}

/* The replication's world, whose pace the calendar then has; or NULL if it has run away. */
static const bc_world *enter_world(const bc_site *site, const bc_draw *draw, bc_random own,
                                   bc_workspace *workspace)
{
    const bc_outlook *outlook = &site->model->outlook;
    if (!outlook->uncertain) {
        if (workspace->paced != &outlook->central)
            bc_calendar_set_pace(workspace->calendar, &outlook->central);
        return workspace->paced = &outlook->central;
    }
    bc_surprises surprises = {own, bc_random_stream(draw->seed, draw->replication, 0),
                              draw->correlation};
    bc_outlook_draw(outlook, &surprises, &workspace->drawn);
    bc_calendar_set_pace(workspace->calendar, &workspace->drawn);
    workspace->paced = NULL;
    int most = site->beds->limited ? BC_MAX_PATIENTS : BC_MAX_DRAWN_PATIENTS;
    return bc_site_patients(site->model, &workspace->drawn) <= most ? &workspace->drawn : NULL;
}

static int *room_for_cohorts(bc_workspace *workspace, int count)
{
    if (count > workspace->cohort_room) {
        workspace->present = bc_resize(workspace->present, (size_t)count, sizeof(int));
        workspace->cohort_room = count;
    }
    return workspace->present;
}

bool bc_site_replicate(const bc_site *site, const bc_draw *draw, bc_workspace *workspace,
                       const bc_daily *daily, const bc_daily *demand)
{
    /* Separate streams, so that a scenario that changes one part leaves the others as they were. */
    bc_random random = bc_random_stream(draw->seed, draw->replication, draw->member + 1);
    bc_random for_world = bc_random_fork(&random);
    bc_random for_current = bc_random_fork(&random);
    bc_random for_arrivals = bc_random_fork(&random);

    const bc_world *world = enter_world(site, draw, for_world, workspace);
    if (!world)
        return false;
    bc_calendar *calendar = workspace->calendar;
    bc_calendar_clear(calendar);
    calendar->keeps_itineraries = site->beds->limited;
    if (site->parametric) {
        int *present = room_for_cohorts(workspace, site->model->start.cohort_count);
        bc_parametric_book_current(site->parametric, world, present, for_current, calendar);
        bc_parametric_book_arrivals(site->parametric, world, for_arrivals, calendar);
    } else {
        bc_path_source_book_current(&site->multistate, for_current, calendar);
        bc_path_source_book_arrivals(&site->multistate, world, for_arrivals, calendar);
    }

    if (demand)
        bc_calendar_add_to(calendar, demand);
    if (site->beds->limited)
        bc_hospital_play(workspace->hospital, calendar, site->beds, daily);
    else
        bc_calendar_add_to(calendar, daily);
    return true;
}
