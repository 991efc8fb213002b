/* What the daemon does by itself: take in files, forecast each night, publish and prune.
 *
 * Nothing is remembered that matters: each pass works out from the inbox and the database what is
 * owed. So a restart after any crash simply carries on. */
#pragma once

#include "daemon/inbox.h"
#include "daemon/troubles.h"
#include "settings/settings.h"
#include "store/operations.h"

typedef struct {
    const char *database;
    const atomic_bool *stopping;
    bc_store *store;
    bc_troubles *troubles;

    /* Changed only between passes. */
    bc_settings *settings;
    bc_inbox *inbox; /* NULL without daemon.inbox */

    /* A pass's own; times are bc_clock_elapsed_seconds. */
    double next_rescan;
    double round_owed_since; /* 0 unless one is waiting for the inbox */
    double next_refresh;     /* the earliest time to publish runs that no round made */
    bc_marks last_seen, last_written;

    /* Shared with the loop while a pass runs. */
    atomic_bool rescan_wanted;
    _Atomic(const char *) activity;
    atomic_int inbox_waiting;
    _Atomic bc_day last_night;
} bc_chores;

bc_chores *bc_chores_open(const char *database, const atomic_bool *stopping, bc_error *error);
void bc_chores_close(bc_chores *chores);

/* Makes the folders that these settings name, and checks that they go together. */
bool bc_chores_prepare(const bc_settings *settings, const char *database, bc_error *error);
bool bc_setting_differs(const bc_settings *a, const bc_settings *b, const char *key);
/* Between passes: works by a copy of these settings from now on. */
void bc_chores_configure(bc_chores *chores, const bc_settings *settings);

/* Off the loop: does whatever is due. It is cheap when nothing is. */
void bc_chores_pass(bc_chores *chores);

/* At any time: the next pass reads the inbox, and tries again whatever has failed. */
void bc_chores_rescan(bc_chores *chores);
/* On the loop: adds problems to a status, and members to its "daemon". */
void bc_chores_describe(bc_chores *chores, json_t *status, json_t *daemon);

/* The steps of a pass. */
bool bc_chores_take_files(bc_chores *chores, bool thorough, bc_error *error);
bool bc_chores_publish(bc_chores *chores, const bc_progress *progress, bool thorough,
                       bc_error *error);
