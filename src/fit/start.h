/* The starting state at each level of information (García-Vicuña et al., 5.2). */
#pragma once

#include "fit/stays/estimate.h"

/* Level A: the patients of the open stays. */
bc_start bc_start_from_rows(const bc_snapshot *snapshot, const bc_stay_estimate *estimate,
                            bc_strings *warnings);

/* Levels B to D: who may be among the census, and how likely each is. */
bc_start bc_start_from_counts(const bc_inflow *inflow, const bc_stay_estimate *estimate,
                              bc_strings *warnings);
