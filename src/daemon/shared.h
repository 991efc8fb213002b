/* What the intake and the chores have in common. They run in a lane each, so that a hung inbox
 * cannot hold up the night, and take turns at the database. */
#pragma once

#include "daemon/troubles.h"

#include <pthread.h>

typedef struct {
    const char *database;        /* its path */
    const atomic_bool *stopping; /* the daemon is */
    bc_troubles *troubles;
    pthread_mutex_t turn; /* held to use `store`, and never while the inbox is touched */
    bc_store *store;
} bc_shared;
