/* The multistate model as a large, evenly spread sample of whole paths. Working a path out from the
 * hazards is slow, so that is done once, and replications then pick among the results. */
#pragma once

#include "hospital/outlook.h"
#include "multistate/paths.h"

typedef struct {
    uint16_t days;   /* as in bc_leg */
    uint8_t place;   /* a bc_place */
    uint8_t outcome; /* a bc_outcome on the last leg of a path, and 0 on the others */
} bc_packed_leg;

/* Equally likely paths, one after another. */
typedef struct {
    bc_packed_leg *legs;
    int leg_count, path_count;
} bc_path_list;

typedef struct {
    bc_path_list in_beds; /* paths_each for one current patient, then for the next */
    int paths_each;
    bc_path_list returns;       /* of those now at home; each begins with the rest of that time */
    double return_weight;       /* the patients that one of those paths stands for */
    bc_path_list *arrivals;     /* one list for each distinct case mix */
    int mix_count;              /* of those lists */
    int mix_on[BC_MAX_HORIZON]; /* which of them, from the day after the as-of day */
} bc_path_sample;

const bc_path_sample *bc_paths_sample(const bc_paths *paths);

/* The first leg of the next path. */
static inline const bc_packed_leg *bc_path_end(const bc_packed_leg *leg)
{
    while (!leg->outcome)
        leg++;
    return leg + 1;
}

/* The beds of one class that are expected to be taken at the end of days 0 to `days`, at a pace of
 * 1: `kept` by current patients, those now at home included, counting from the as-of day; and
 * `per_admission` by one of tomorrow's case mix, counting from the day of admission. */
void bc_paths_expected(const bc_paths *paths, bc_class of, int days, double *kept,
                       double *per_admission);
