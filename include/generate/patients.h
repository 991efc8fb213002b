/* Drawing the patients of a synthetic hospital. */
#pragma once

#include "generate/curve.h"
#include "generate/parameters.h"

typedef struct {
    double risk; /* the product of their odds ratios */
    /* The day on which each stage starts, then the day of leaving. A stage that they do not go
     * through starts on the same day as the next. */
    bc_day days[BC_CARE_STAGES + 1];
    uint16_t comorbidities; /* a bit for each */
    uint8_t age_range;      /* an index into the generator's ages */
    uint8_t path;           /* a bc_care_path */
    bool male;
} bc_synthetic_patient;

typedef struct {
    bc_synthetic_patient *patients; /* in order of admission; the owner frees them */
    int count;
} bc_population;

/* A pure function of its arguments; each value of `stream` gives an independent cohort. Each step
 * has its own random numbers, so the same people come on the same days under every path rule. */
bc_population bc_population_draw(const bc_generator *generator, const bc_admission_curve *curve,
                                 uint64_t stream);
