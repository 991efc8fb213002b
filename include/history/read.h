/* From a snapshot to a history. */
#pragma once

#include "history/history.h"

/* What was known on the site's as-of day. */
typedef struct {
    const bc_snapshot *site;
    const bc_snapshot *region; /* from bc_region_snapshot, or NULL */
    const bc_snapshot *source; /* the site whose cases are projected, or NULL */
} bc_history_input;

/* Free the history whatever the outcome. */
bool bc_history_read(bc_history *history, const bc_history_input *input,
                     const bc_history_options *options, bc_strings *warnings, bc_error *error);
