/* One forecast of one site or group, with all that is needed to judge and to repeat it. */
#pragma once

#include "model/findings.h"
#include "model/result.h"

#include <time.h>

/* The scenario of a run that is not one. */
#define BC_BASELINE "baseline"

typedef struct {
    int64_t id; /* 0 until it is stored */
    char *site, *scenario;
    bc_day as_of;
    char level; /* 'A' to 'D'; a group has its poorest member's */
    bool is_group;
    time_t created;
    int stale_days; /* daemon.stale_days at the time */
    bool stale;     /* as_of was already more than stale_days before the day of the run */
    char *version;
    char *settings; /* as a config file */
    int64_t seed, input_revision;
    int replications;
    bc_findings findings;
    bc_result result;
} bc_run;

/* Releases what the run holds, and zeroes it. */
void bc_run_free(bc_run *run);
