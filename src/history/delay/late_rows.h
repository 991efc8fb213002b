/* Patient rows that have yet to be entered. */
#pragma once

#include "hospital/snapshot.h"

/* The cut, with as many `admissions` and `discharges` on each of its days as these say, where that
 * is more than it has. The stays that are added are copies from the same weekday of earlier weeks,
 * and those that are ended are the likeliest to have. It takes the place of `cut`, and frees it. */
bc_snapshot *bc_late_rows_add(bc_snapshot *cut, const double *admissions, const double *discharges);
