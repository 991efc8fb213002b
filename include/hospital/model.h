/* Everything fitted for one site on one day: all that the engine needs to know of it. */
#pragma once

#include "hospital/outlook.h"

typedef struct {
    bc_day as_of;
    bc_outlook outlook;
    bc_stays stays;
    bc_start start;
    /* If not NULL, patients move by this model, and `stays` and the cohorts go unused. */
    struct bc_paths *paths;
} bc_model;
