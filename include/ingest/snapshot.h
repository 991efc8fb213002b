/* Reading a file of expected arrivals, with no database. */
#pragma once

#include "hospital/snapshot.h"
#include "settings/settings.h"

/* One export of any layout as a snapshot that runs from its first date to its last, with its
 * series counted as by bc_snapshot_cut. If the file has a site column, only that site's rows.
 *
 * Unlike in an ingest, dates may lie in the future, daily counts may have fractions, the
 * `discharged` column may be absent, and a single bad row fails. */
bc_snapshot *bc_ingest_read_snapshot(const char *path, const char *site,
                                     const bc_settings *settings, bc_error *error);
