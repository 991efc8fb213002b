/* New patients who only ever need the ward. They are most of a forecast's work, so each is one
 * look-up in a table, which gives both the time of admission and the length of stay. */
#pragma once

#include "sim/calendar.h"
#include "sim/quantiles.h"

typedef struct {
    uint64_t patients[BC_QUANTILES];
    uint16_t nights[BC_QUANTILES]; /* of each of them at a pace of 1, up to the horizon */
} bc_ward_table;

void bc_ward_table_init(bc_ward_table *table, const bc_length lengths[BC_QUANTILES],
                        const uint16_t time_of_day[BC_QUANTILES], int horizon_days);

/* Books counts[day] patients on each day. Each day has a stream of its own, so that a higher count
 * adds to the same patients. */
void bc_ward_table_book(const bc_ward_table *table, const int *counts, bool die, bc_random random,
                        bc_calendar *calendar);
