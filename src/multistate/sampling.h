/* Drawing a bc_path_sample. */
#pragma once

#include "multistate/casemix.h"
#include "multistate/sample.h"

/* `current` holds those in a bed and those at home. The sample depends on no seed. */
bc_path_sample bc_path_sample_draw(const bc_hazards *hazards, const bc_walk *current, int count,
                                   const bc_casemix *mix, int horizon_days);
void bc_path_sample_free(bc_path_sample *sample);
