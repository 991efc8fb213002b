/* Patients' moves under the multistate model of model/paths.h. */
#pragma once

#include "sim/calendar.h"
#include "sim/quantiles.h"

/* Read-only, so threads may share it. */
typedef struct {
    const bc_paths *paths;
    double p_icu; /* of the central world, for which the paths stand as they are */
    uint16_t time_of_day[BC_QUANTILES]; /* of admissions */
} bc_path_source;

/* Books those in a bed at the start, and those at home who come back. */
void bc_path_source_book_current(const bc_path_source *source, bc_random random,
                                 bc_calendar *calendar);
/* Their odds of needing the ICU change by as much as the world's differ from the central ones. */
void bc_path_source_book_arrivals(const bc_path_source *source, const bc_world *world,
                                  bc_random random, bc_calendar *calendar);
