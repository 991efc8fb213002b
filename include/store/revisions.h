/* What the database held on past nights. */
#pragma once

#include "hospital/revisions.h"
#include "store/store.h"

/* Those up to `newest`, pruned or not, whose last day is `since` or later; all with BC_NO_DAY.
 * The caller frees the items. */
bool bc_store_site_revisions(bc_store *store, const char *site, int64_t newest, bc_day since,
                             bc_site_revisions *revisions, bc_error *error);

/* The same of its lists of bookings, each with the day of the list. None is a first word. */
bool bc_store_booking_revisions(bc_store *store, const char *site, int64_t newest,
                                bc_site_revisions *revisions, bc_error *error);

/* The oldest revision that can still be read; 0 if none was pruned. */
bool bc_store_oldest_revision(bc_store *store, int64_t *revision, bc_error *error);

/* The revisions that the stored baselines of a site or group from that day read, in order. The
 * caller frees them. */
bool bc_store_revisions_run(bc_store *store, const char *name, bc_day as_of, int64_t **revisions,
                            int *count, bc_error *error);

/* Those of the BC_REVISED_DAYS up to `last_day`, as they were known at a revision. It is empty if
 * no count was revised. Free it whatever the outcome. */
bool bc_store_past_exports(bc_store *store, const char *site, int64_t revision, bc_day last_day,
                           bc_past_exports *past, bc_error *error);
