/* Reading back what was ingested. Each ingest that changes anything makes a new revision, and
 * earlier ones stay readable. */
#pragma once

#include "hospital/snapshot.h"
#include "store/store.h"

/* The newest revision, or 0 if nothing was ingested. */
bool bc_store_revision(bc_store *store, int64_t *revision, bc_error *error);

/* The sites that had data at a revision, in byte order of their names. */
bool bc_store_sites(bc_store *store, int64_t revision, bc_strings *sites, bc_error *error);

/* All of a site's data at a revision, for bc_snapshot_cut. Its as_of is the site's last day of
 * data, and its series hold what daily files gave. An unknown site is BC_USAGE. */
bc_snapshot *bc_store_history(bc_store *store, const char *site, int64_t revision, bc_error *error);

/* Adds the holidays that hold for a site at a revision; for "", those of every site alone. */
bool bc_store_load_holidays(bc_store *store, const char *site, int64_t revision,
                            bc_holidays *holidays, bc_error *error);

/* Fills an empty list. */
bool bc_store_load_bookings(bc_store *store, const char *site, int64_t revision,
                            bc_bookings *bookings, bc_error *error);

/* The bc_stay.patient that bc_store_history gives to this identifier, or -1. */
bool bc_store_find_patient(bc_store *store, const char *site, int64_t revision,
                           const char *patient_id, int *patient, bc_error *error);

/* Deletes the rows and notes that no revision from `oldest_kept_revision` on can see, and adds
 * their number to *rows. Earlier revisions can no longer be read. */
bool bc_store_prune_inputs(bc_store *store, int64_t oldest_kept_revision, int64_t *rows,
                           bc_error *error);
