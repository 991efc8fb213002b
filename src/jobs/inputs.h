/* The database's data, as one job reads it. */
#pragma once

#include "hospital/revisions.h"
#include "settings/settings.h"
#include "store/store.h"

/* The revisions to read one site from; 0 for what it did not have yet. */
typedef struct {
    int64_t counts, bookings;
} bc_site_state;

/* A past night, on which each site stood at revisions of its own. */
typedef struct {
    bc_day day;
    bc_site_state *revisions; /* one for each site */
} bc_night;

typedef struct {
    bc_store *store;
    int64_t revision;
    bc_strings sites;
    /* If it has revisions, they hold for all but the holidays, which are known in advance. */
    bc_night night;
    struct bc_region_days *region; /* loaded when a subject first needs it */
    struct bc_memo *memo;          /* that they belong to, and that subjects draw on; or NULL */
} bc_inputs;

/* Revision 0 is the newest. Close it whatever the outcome. */
bool bc_inputs_open(bc_inputs *inputs, bc_store *store, int64_t revision, bc_error *error);
/* The same sites on a past night, to forecast from its day alone. It takes over the revisions. */
bc_inputs bc_inputs_of_night(const bc_inputs *now, bc_night night);
void bc_inputs_close(bc_inputs *inputs);

/* `only`, which must be a site or a group; or with NULL every site, and then every group. */
bool bc_inputs_names(const bc_inputs *inputs, const bc_settings *settings, const char *only,
                     bc_strings *names, bc_error *error);

/* See bc_store_history and bc_store_past_exports. Free `past` whatever the outcome. */
bc_snapshot *bc_inputs_history(const bc_inputs *inputs, const char *site, bc_past_exports *past,
                               bc_error *error);

bool bc_inputs_load_region(bc_inputs *inputs, bc_error *error);
/* The bc_region_snapshot of a day, made once and kept; NULL if no region was loaded or there is
 * none. It reads no database, and may be called on several threads at once. */
const bc_snapshot *bc_inputs_region(const bc_inputs *inputs, bc_day as_of);
