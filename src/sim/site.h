/* One replication of one site. */
#pragma once

#include "sim/graph/graph.h"
#include "sim/row.h"

/* Ready to be replicated. Read-only, so threads may share it. */
typedef struct bc_site bc_site;
/* One thread's working space, for any sites with one horizon. */
typedef struct bc_workspace bc_workspace;

/* Everything random in a replication of a site follows from these. */
typedef struct {
    uint64_t seed;
    int replication;
    int member;         /* the site's place in its group, or 0 */
    double correlation; /* between the members: see bc_surprises */
} bc_draw;

/* Guards against runaway input: the most patients of one site in its central world, and in any that
 * is drawn. With limited beds each patient takes memory, so the first holds for both. */
enum { BC_MAX_PATIENTS = 5000000, BC_MAX_DRAWN_PATIENTS = 200000000 };

/* The patients in a bed at the start and those expected after it; NAN if a mean is no count. */
double bc_site_patients(const bc_site_model *model);

/* The model and the beds must outlive the result. */
bc_site *bc_site_new(const bc_site_model *model, const bc_beds *beds, bc_workspace *workspace);
void bc_site_free(bc_site *site);
const bc_graph *bc_site_graph(const bc_site *site);

bc_workspace *bc_workspace_new(int horizon_days, bc_vectors vectors);
void bc_workspace_free(bc_workspace *workspace);

/* Adds what happens to a row. False if the world that was drawn has too many patients. */
bool bc_site_replicate(const bc_site *site, const bc_draw *draw, bc_workspace *workspace,
                       const bc_row_layout *layout, int *row);

/* Adds, to chances[unit * stride + day], `weight` times the chance that one more patient of a cell
 * takes a bed there in the central world. */
void bc_site_add_footprint(const bc_site *site, const bc_inlet *inlet, const bc_source_day *cell,
                           double weight, bc_workspace *workspace, float *chances);
