/* One replication of one site. */
#pragma once

#include "hospital/beds.h"
#include "hospital/model.h"
#include "sim/calendar.h"

/* Ready to be replicated. Read-only, so threads may share it. */
typedef struct bc_site bc_site;
/* One thread's working space, for any sites with one horizon. */
typedef struct bc_workspace bc_workspace;

/* Everything random in a replication of a site follows from these. */
typedef struct {
    uint64_t seed;
    int replication;
    int member;         /* the site's place in its group, or 0 */
    double correlation; /* see bc_surprises */
} bc_draw;

/* Guards against runaway input: the most patients of one site in its central world, and in any that
 * is drawn. With limited beds each patient takes memory, so the first holds for both. */
enum { BC_MAX_PATIENTS = 5000000, BC_MAX_DRAWN_PATIENTS = 200000000 };

/* The patients in a bed at the start and those expected after it; NAN if a mean is no count. */
double bc_site_patients(const bc_model *model, const bc_world *world);

/* Both arguments must outlive the result. */
bc_site *bc_site_new(const bc_model *model, const bc_beds *beds);
void bc_site_free(bc_site *site);

bc_workspace *bc_workspace_new(int horizon_days);
void bc_workspace_free(bc_workspace *workspace);

/* Adds what happens to `daily`, and to `demand`, unless that is NULL, what would have happened
 * with unlimited beds. False if the world that was drawn has too many patients. */
bool bc_site_replicate(const bc_site *site, const bc_draw *draw, bc_workspace *workspace,
                       const bc_daily *daily, const bc_daily *demand);
