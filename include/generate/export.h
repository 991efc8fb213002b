/* Synthetic hospitals as a CSV export. */
#pragma once

#include "generate/patients.h"

#include <stdio.h>

typedef struct {
    const char *site; /* NULL in an export with no site column */
    bc_generator generator;
    bc_admission_curve curve;
    bc_care_stage first_icu_stage; /* BC_CARE_IMV, or BC_CARE_NIMV */
    bc_population cohort;
} bc_synthetic_hospital;

typedef struct bc_synthetic_layout bc_synthetic_layout;

/* The layout that generate.layout names, or NULL if it is the general hospital's alone. */
const bc_synthetic_layout *bc_synthetic_layout_of(const bc_settings *settings);

/* Writes the export as it stood at the end of `as_of`, a real day: nothing in it tells of a later
 * one. Patients are numbered on from one hospital to the next. The caller checks the stream. */
void bc_synthetic_export(const bc_synthetic_layout *layout, const bc_synthetic_hospital *hospitals,
                         int count, bc_day as_of, FILE *out);
