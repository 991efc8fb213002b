/* The expected census of one class, which is linear in the admissions. */
#pragma once

#include "hospital/model.h"

enum { BC_OCCUPANCY_DAYS = 2 * BC_MAX_HORIZON + 1 };

/* At the end of days 0 to `days`, at a pace of 1. */
typedef struct {
    int days;
    double kept[BC_OCCUPANCY_DAYS];          /* beds taken by those who came by day 0 */
    double per_admission[BC_OCCUPANCY_DAYS]; /* and by one admission, from its own day */
} bc_occupancy;

/* Of a model's own stays and starting state, for each class. */
void bc_occupancy_of_model(const bc_model *model, int days, bc_occupancy out[BC_CLASSES]);

/* The beds that are taken `ahead` days on by admissions from day 1, which is index 0. */
double bc_occupancy_of_new(const bc_occupancy *occupancy, const double *admissions, int ahead);

/* The whole census then, where `paces` are each day's, in the same order. */
double bc_occupancy_at_paces(const bc_occupancy *occupancy, const double *admissions,
                             const double *paces, int ahead);
