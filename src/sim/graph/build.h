/* From a site's model to its graph. */
#pragma once

#include "sim/graph/graph.h"

/* How many places the graph will have; no more than BC_MAX_PLACES can be built. */
int bc_graph_places_needed(const bc_site_model *model);

/* The arguments must outlive the result. */
bc_graph *bc_graph_new(const bc_site_model *model, const bc_beds *beds);
void bc_graph_free(bc_graph *graph);
