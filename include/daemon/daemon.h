/* The daemon. */
#pragma once

#include "settings/settings.h"

typedef struct {
    const char *database;
    const char *socket; /* or NULL; one passed by systemd comes first */
    const bc_settings *settings;
    /* Reads the settings afresh, for a reload. */
    bc_settings *(*reload)(const void *context, bc_error *error);
    const void *context;
} bc_daemon_options;

/* Runs until SIGTERM or SIGINT. False if it could not start. */
bool bc_daemon_run(const bc_daemon_options *options, bc_error *error);

/* After a failure to start: tells systemd why, and any clients that wait at a socket it passed. */
void bc_daemon_turn_away(const bc_error *why);
