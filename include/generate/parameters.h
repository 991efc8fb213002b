/* What shapes synthetic patients: the [generate] settings laid over config/generator.ini.
 * The method is that of Marin-Garcia, Ruiz, Maheut and Garcia-Sabater (2021). */
#pragma once

#include "settings/generate_limits.h"
#include "settings/settings.h"

#include <stdint.h>

enum { BC_MAX_AGE_RANGES = 128 };

/* Comorbidities are counted in the order of the paper's columns. */
enum { BC_COMORBIDITIES = 9, BC_PREGNANCY = 7 };

typedef enum { BC_CARE_R1, BC_CARE_R2, BC_CARE_R3, BC_CARE_R4, BC_CARE_PATHS } bc_care_path;

typedef enum {
    BC_CARE_OBSERVATION,
    BC_CARE_NIMV, /* non-invasive mechanical ventilation */
    BC_CARE_IMV,  /* invasive */
    BC_CARE_POST,
    BC_CARE_STAGES
} bc_care_stage;

typedef enum {
    BC_PATHS_AT_RANDOM,      /* the paper's basic model */
    BC_PATHS_BY_RISK,        /* its option A */
    BC_PATHS_BY_RISK_IN_AGE, /* its option B */
} bc_path_rule;

typedef struct {
    double share, odds;
} bc_risk_factor;

typedef struct {
    double years;
    double share, odds; /* shares sum to 1 over the ranges */
    bool may_be_pregnant;
    double path_shares[BC_CARE_PATHS];               /* sum to 1 */
    double mean_days[BC_CARE_PATHS][BC_CARE_STAGES]; /* 0 for a stage that is left out */
} bc_age_range;

typedef struct {
    int patients; /* 0: as many as the admission curve brings */
    uint64_t seed;
    bc_risk_factor male, comorbidities[BC_COMORBIDITIES];
    bc_age_range ages[BC_MAX_AGE_RANGES];
    int age_count;
    bc_path_rule path_rule;
    double weibull_shape; /* 0 for Poisson durations */
} bc_generator;

/* Errors are BC_USAGE, and name the key. */
bool bc_generator_read(const bc_settings *settings, bc_generator *generator, bc_error *error);
