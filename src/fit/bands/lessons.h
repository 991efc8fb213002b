/* What a site's own past errors teach: which members to trust, and how wide the bands must be. */
#pragma once

#include "fit/bands/hindcast.h"
#include "fit/fit.h"

typedef struct {
    double weights[BC_MEMBERS];
    bc_widths widths;
    int hindcasts; /* outcomes of the lead unit behind them */
} bc_lessons;

/* From these hindcasts, using only outcomes up to `today`. */
bc_lessons bc_lessons_learn(const bc_ensemble *ensemble, const bc_hindcast *hindcasts, int count,
                            int today);

/* The lessons of no hindcasts at all. */
bc_lessons bc_lessons_none(const bc_ensemble *ensemble);

/* Makes the hindcasts too, and notes how far each missed. */
bc_lessons bc_lessons_for_today(const bc_ensemble *ensemble, bc_miss misses[BC_HINDCASTS]);
