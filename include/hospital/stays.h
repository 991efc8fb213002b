/* The parametric model of a patient's way through the hospital (García-Vicuña et al., 4.2):
 *
 *     ward                                     with chance 1 - p_icu
 *     [before_icu ->] icu [-> after_icu]       otherwise
 */
#pragma once

#include "hospital/snapshot.h"
#include "stats/law.h"

typedef enum { BC_STAGE_WARD, BC_STAGE_ICU, BC_STAGE_BEFORE_ICU, BC_STAGE_AFTER_ICU } bc_stage;
enum { BC_STAGES = 4 };

typedef struct {
    double p_icu;       /* of all admissions, those who need the ICU */
    double p_direct;    /* of those, the ones who go there at once */
    double p_step_down; /* of ICU patients, those who go on to the ward */
} bc_branches;

typedef struct {
    bc_law laws[BC_STAGES];
    bc_branches branches;
    /* Of those who leave the hospital from a stage, the share who die. Only with has_outcomes. */
    double p_death[BC_STAGES];
    bool has_outcomes;
} bc_stays;

/* Of patients admitted to the ward, those who will need the ICU: the paper's p_WI. */
static inline double bc_branches_ward_to_icu(const bc_branches *b)
{
    double direct = b->p_icu * b->p_direct;
    return direct < 1 ? (b->p_icu - direct) / (1 - direct) : 0;
}

/* Where a patient is, as far as anyone can tell today. */
typedef enum {
    BC_IN_FIRST_WARD, /* in the ward or before_icu stage: which one is not yet known */
    BC_IN_ICU,
    BC_IN_WARD_AFTER_ICU,
} bc_position;
enum { BC_POSITIONS = 3 };

/* The stage whose law they follow, unless a first ward visit turns out to lead to the ICU. */
static inline bc_stage bc_position_stage(bc_position position)
{
    return position == BC_IN_FIRST_WARD ? BC_STAGE_WARD
           : position == BC_IN_ICU      ? BC_STAGE_ICU
                                        : BC_STAGE_AFTER_ICU;
}

static inline bc_class bc_position_class(bc_position position)
{
    return position == BC_IN_ICU ? BC_ICU : BC_WARD;
}

/* Patients who reached one position on one day. */
typedef struct {
    bc_position position;
    double elapsed_days; /* there, by the end of the as-of day */
    int patients;
    double p_present; /* that each is still there: 1 at level A, else strictly within 0 and 1 */
} bc_cohort;

/* Who is in the beds at the end of the as-of day. Below level A each replication draws that
 * anew: each patient is present with p_present, given that each unit's total is its census.
 * A unit's cohorts hold at least its census. */
typedef struct {
    int census[BC_CLASSES];
    bc_cohort *cohorts;
    int cohort_count;
} bc_start;
