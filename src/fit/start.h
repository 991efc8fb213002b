/* The starting state at each level of information (García-Vicuña et al., 5.2). */
#pragma once

#include "fit/stays/estimate.h"

/* Level A: the patients of the open stays. */
bc_start bc_start_from_rows(const bc_snapshot *snapshot, const bc_stay_estimate *estimate,
                            bc_strings *warnings);

/* Levels B to D: who may be among the census, and how likely each is. */
bc_start bc_start_from_counts(const bc_inflow *inflow, const bc_stay_estimate *estimate,
                              bc_strings *warnings);

/* The error of the lead class's starting census, in beds: 0 if it was counted on the as-of day. */
double bc_start_sd(const bc_history *history, const bc_model *model);
