/* The steps of one fit, in the order that they build on each other. */
#pragma once

#include "fit/bands/calibration.h"
#include "fit/stays/estimate.h"

typedef struct {
    const bc_fit_input *input;
    bc_history history;           /* all of it */
    bc_calendars calendars;       /* from all of it */
    bc_level *levels[BC_CLASSES]; /* likewise; NULL where the options rule one out */
    bc_history recent;            /* the view that the rest is fitted to */
    bc_expert expert;
    bc_inflow inflow;
    bc_ensemble ensemble;
    bc_census_model census;
    bc_stay_estimate estimate;
} bc_workings;

/* All the steps that follow the counts day by day, which is all but the estimate. Free the workings
 * whatever the outcome. */
bool bc_workings_follow(bc_workings *w, const bc_fit_input *input, bc_strings *warnings,
                        bc_error *error);
void bc_workings_free(bc_workings *w);
