/* What a lane is doing, and whether it is stuck. A call into a hung share cannot be interrupted, so
 * the lane says beforehand how long each step may take, and the loop watches the time. Safe from
 * any thread. Zeroed, it is idle. */
#pragma once

#include "base/error.h"

#include <time.h>

enum {
    BC_FOLDER_SECONDS = 15, /* for one call into a folder that may be a share */
    BC_WORK_SECONDS = 1800, /* for one export, one run or one publication */
};

typedef struct {
    const char *what;     /* a string constant; NULL while idle */
    double max_seconds;   /* without progress, beyond which it is stuck */
    double since_elapsed; /* the last progress, by bc_clock_elapsed_seconds */
    time_t since;         /* and by the wall clock, which runs on during a suspension */
} bc_activity;

/* Also tells of progress, when `what` is as before. */
void bc_activity_begin(bc_activity *activity, const char *what, double max_seconds);
void bc_activity_end(bc_activity *activity);

const char *bc_activity_what(const bc_activity *activity);
/* Fails if it is stuck. */
bool bc_activity_check(const bc_activity *activity, bc_error *error);
