/* From settings to the typed options of the multistate model and of the engine. */
#pragma once

#include "hospital/beds.h"
#include "multistate/options.h"
#include "network/site_fit.h"
#include "settings/settings.h"
#include "sim/sim.h"

bc_multistate_options bc_multistate_options_read(const bc_settings *settings);
bc_sampling_options bc_sampling_options_read(const bc_settings *settings);
bc_sim_options bc_sim_options_read(const bc_settings *settings);

/* The beds of a group, or of a site of which only the settings are known. Fails with BC_USAGE when
 * they do not fit together. */
bool bc_beds_read(const bc_settings *settings, bc_day as_of, bc_beds *beds, bc_error *error);

/* A site's fit with what the settings add to it: its beds, and a scenario's changes. */
typedef struct {
    bc_site_model model;
    bc_beds beds;
    bc_part *parts;
    bc_site_unit *units;
} bc_site_plan;

/* The result refers to the fit. Warns of names that the site lacks. Free it whatever the outcome.
 */
bool bc_site_plan_read(const bc_settings *settings, const bc_site_fit *fit, bc_site_plan *plan,
                       bc_strings *warnings, bc_error *error);
void bc_site_plan_free(bc_site_plan *plan);
