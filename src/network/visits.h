/* How long visits last and where they lead. A node is drawn towards its unit, and a unit towards
 * its class, by as much as it lacks visits of its own. */
#pragma once

#include "network/traffic.h"

/* Fills the nodes, closures and current patients of a network for each of the traffic's streams. */
void bc_visits_fit(const bc_traffic *traffic, bool weekdays, bc_network *const *networks);
