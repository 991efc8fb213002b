/* The daemon's own records, and pruning. */
#pragma once

#include "base/date.h"
#include "store/store.h"

/* The newest of each; 0 for none. */
typedef struct {
    int64_t round_id, run_id, baseline_run_id;
} bc_marks;

typedef struct {
    bc_day last_night;                /* the latest served, up to today; or BC_NO_DAY */
    int64_t revision, round_revision; /* the newest, and the one that the last round saw */
    bc_marks stored, published;
} bc_progress;

/* Nights after `today` are not counted: the clock must have been wrong. */
bool bc_store_progress(bc_store *store, bc_day today, bc_progress *progress, bc_error *error);

typedef struct {
    bc_day night; /* BC_NO_DAY for a round that an ingest caused */
    int64_t input_revision;
    int runs, failures;
} bc_round;

bool bc_store_add_round(bc_store *store, const bc_round *round, bc_error *error);
bool bc_store_set_published(bc_store *store, bc_marks marks, bc_error *error);
/* `time` is as bc_clock_format gives it. */
bool bc_store_add_error(bc_store *store, const char *time, const char *step, const char *message,
                        bc_error *error);

typedef struct {
    int64_t runs, input_rows, errors;
} bc_pruned;

/* Removes runs and errors recorded before that UTC time, but for each site's newest baseline; and
 * superseded inputs from before it that no later run needs. Call it in a transaction. */
bool bc_store_prune(bc_store *store, const char *before, bc_pruned *pruned, bc_error *error);
