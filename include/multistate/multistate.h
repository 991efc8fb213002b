/* The multistate model (Roimi et al., 2021) as a forecast uses it. docs/multistate.md has the
 * method. */
#pragma once

#include "hospital/findings.h"
#include "multistate/paths.h"
#include "settings/settings.h"

/* The rule for stays.model=auto. Given a site's settings before any scenario is applied to them,
 * it takes the configured scenarios into account, so that they and the baseline share a model. */
bool bc_multistate_suits(const bc_snapshot *snapshot, const bc_settings *settings);

/* Whether the settings change the case mix, which only this model can honour. */
bool bc_casemix_changed(const bc_settings *settings);

/* Whether the settings fix a stay or a branch probability, which only the parametric one can. */
bool bc_stays_are_set(const bc_settings *settings);

/* Fits the model and prepares the draws, for forecast.horizon days of arrivals. These have the
 * case mix of each day's stays in `expected`, or the recent one if that is NULL; the casemix.*
 * settings change either. Adds hazard ratios and warnings to `findings`. BC_BAD_DATA if the rows
 * cannot support the model. The result refers to none of the arguments. */
bc_paths *bc_paths_fit(const bc_snapshot *snapshot, const bc_snapshot *expected,
                       const bc_settings *settings, bc_findings *findings, bc_error *error);
void bc_paths_free(bc_paths *paths);

/* What to multiply a day's admissions by, `days_ahead` from 1. It takes out the readmissions,
 * which the paths bring themselves, and adds a nursing-home outbreak. */
double bc_paths_arrival_factor(const bc_paths *paths, int days_ahead);
