/* Stays and branches that the user gives, in the models that have none of their own. */
#pragma once

#include "fit/options.h"
#include "hospital/site_model.h"

/* For the multistate model. The caller frees it. */
bc_set_stays *bc_set_stays_new(const bc_stays_options *options);

/* Gives each unit its class's law, and scales the ways into the ICU to the share that is set. */
void bc_network_set_stays(bc_network *network, const bc_snapshot *own,
                          const bc_fit_options *options, bc_strings *warnings);
