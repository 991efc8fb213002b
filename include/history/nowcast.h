/* An export's last days are often still being entered. This completes them before any fit sees
 * them, by what the site's earlier exports turned out to lack. */
#pragma once

#include "hospital/findings.h"
#include "hospital/revisions.h"

/* The bc_snapshot_cut of a history, with its last days as they will probably be told in the end.
 * Patient rows gain the stays and the discharges that are missing.
 *
 * The flows of the last `incomplete_days` are raised to the usual, whatever the exports have shown.
 * The delay, and what it means for the forecast, are added to `findings` unless that is NULL. */
bc_snapshot *bc_nowcast(const bc_snapshot *history, const bc_past_exports *past, bc_day as_of,
                        int incomplete_days, bc_findings *findings);
