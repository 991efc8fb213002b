/* Cross-validation of the multistate model by patient, as in Roimi et al. (2021). */
#pragma once

#include "multistate/hazards.h"

typedef struct {
    int folds;
    int repeats; /* of the split into folds; 0 for as many as the size of the data calls for */
    const bc_day *snapshots; /* days from which to follow those who were then in a bed */
    int snapshot_count;
} bc_validation_plan;

/* Over the folds in which it is defined; NAN if there are too few. */
typedef struct {
    char name[48];
    double mean, sd;
} bc_validation_measure;

typedef struct {
    bc_validation_measure *measures; /* the caller frees these */
    int count;
} bc_validation;

/* BC_USAGE if the plan does not fit the data. */
bool bc_validate(const bc_study *study, const bc_sampling_options *options,
                 const bc_validation_plan *plan, bc_validation *validation, bc_strings *warnings,
                 bc_error *error);
