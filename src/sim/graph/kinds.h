/* The three kinds of part. Each adds its arcs, and fills in an inlet's branches, sources, cells,
 * shares and current patients, as they are with no list and no scenario's admissions. */
#pragma once

#include "sim/graph/graph.h"

void bc_graph_add_parametric(bc_graph *graph, bc_inlet *inlet);
void bc_graph_add_multistate(bc_graph *graph, bc_inlet *inlet);
void bc_graph_add_network(bc_graph *graph, bc_inlet *inlet);
