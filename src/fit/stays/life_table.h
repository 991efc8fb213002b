/* Patient rows as life tables: by nights so far, how many were at risk of leaving and how many
 * left. Each patient-day carries the weight of its date, which is how old practice is forgotten. */
#pragma once

#include "hospital/stays.h"

enum { BC_TABLE_NIGHTS = 200 }; /* longer stays are censored here */

typedef struct {
    int length; /* nobody was at risk from here on */
    double at_risk[BC_TABLE_NIGHTS];
    double left[BC_TABLE_NIGHTS];   /* the hospital, or the ICU */
    double to_icu[BC_TABLE_NIGHTS]; /* from a first ward visit */
    double left_sum, to_icu_sum;
} bc_life_table;

/* A patient's repeated visits to the ICU count as one stay of their summed nights, and so do the
 * ward visits after the first of them. That keeps the bed days right in a model with one of each.
 */
typedef struct {
    bc_life_table tables[BC_POSITIONS];
    double admitted, admitted_to_icu;
    double stepped_down;
    /* Of those who left the hospital from each position, with a known outcome. */
    double outcomes[BC_POSITIONS], deaths[BC_POSITIONS];
} bc_life_tables;

/* Counts the days up to `last_day`, and none before rows_from: those who left then are not in the
 * rows, so those who stayed say nothing of the chance of leaving. See stays.memory_days. */
void bc_life_tables_count(bc_life_tables *out, const bc_snapshot *snapshot, bc_day last_day,
                          int memory_days);

/* Where the patient of an open stay is, and for how many nights before that of `as_of`. */
bc_position bc_stay_position(const bc_snapshot *snapshot, const bc_stay *stay, int *nights);
