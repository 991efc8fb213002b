/* The engine: replications of the coming days, on an event calendar. */
#pragma once

#include "hospital/model.h"
#include "hospital/result.h"
#include "settings/settings.h"

#include <stdatomic.h>

typedef struct {
    const bc_model *model;
    const bc_settings *settings; /* the site's own, for beds.* */
} bc_sim_site;

typedef struct {
    /* One site; or the members of a group, with one as-of day and horizon, which are summed
     * within each replication. */
    const bc_sim_site *sites;
    int site_count;
    double correlation; /* between the members' surprises: see bc_surprises */
    /* For forecast.replications, .seed and .percentiles; and a group's own beds.*, which are
     * otherwise the sum of its members' if they all have them. */
    const bc_settings *settings;
    int threads;               /* at least 1; the result does not depend on it */
    const atomic_bool *cancel; /* or NULL */
} bc_sim_request;

/* Fails when cancelled, or with BC_USAGE when the settings do not fit together. */
bool bc_sim_run(const bc_sim_request *request, bc_result *result, bc_error *error);
