/* What a site's own past errors say: how far its census reverts, and how wide the bands must be. */
#pragma once

#include "fit/bands/hindcast.h"
#include "fit/fitted.h"

typedef struct {
    bc_widths widths[BC_CLASSES];
    double level_weights[BC_CLASSES]; /* see bc_census_model */
    int outcomes;                     /* of the lead class, behind them */
} bc_calibration;

/* For the last day. Makes the hindcasts too, and notes how far each missed. */
bc_calibration bc_calibrate(const bc_census_model *model, bc_miss misses[BC_HINDCASTS]);
