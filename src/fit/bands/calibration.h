/* How wide a site's own past errors say that the bands must be. */
#pragma once

#include "fit/bands/hindcast.h"
#include "fit/fitted.h"

typedef struct {
    bc_widths widths[BC_CLASSES];
    int outcomes; /* of the lead class, behind them */
} bc_calibration;

/* From these hindcasts, using only outcomes up to `today`. */
bc_calibration bc_calibrate_from(const bc_inflow *inflow, const bc_hindcast *hindcasts, int count,
                                 int today);

/* For the last day. Makes the hindcasts too, and notes how far each missed. */
bc_calibration bc_calibrate(const bc_census_model *model, bc_miss misses[BC_HINDCASTS]);
