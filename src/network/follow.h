/* Making a network follow what the fit of its stream expects of the ward and the ICU as wholes.
 * That fit knows the level, the season and the holidays; the network knows how they are shared. */
#pragma once

#include "hospital/network.h"

/* Replaces the outlook's central paces with those at which the network meets its census. */
void bc_network_follow(const bc_network *network, const bc_snapshot *site, bc_outlook *outlook);

/* The mean nights of a visit, over the weekdays of its start. */
double bc_node_mean_nights(const bc_node *node);
