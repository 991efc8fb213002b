/* What the fit of a whole site has to tell people. */
#pragma once

#include "network/fitted_site.h"

/* Moves the parts' findings to the site's, and adds those of its units and streams. `parts` holds
 * each part's own snapshot. */
void bc_site_fit_describe(const bc_snapshot *site, const bc_snapshot *const *parts,
                          bc_site_fit *fit);

/* Carries a daily file's open beds forward. `beds` has the snapshot's days, or is NULL. */
bc_staffing bc_open_beds(const bc_snapshot *site, const double *beds);
