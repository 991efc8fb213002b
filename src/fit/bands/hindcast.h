/* What would have been forecast on a past day, beside what then happened.
 *
 * A hindcast needs no replications: the census is linear in the flow, which gives its mean, and
 * its variance to first order. All is on the scale of log(census + 1). */
#pragma once

#include "fit/arrivals/members.h"

enum { BC_LEADS = 2 };
extern const int bc_lead_days[BC_LEADS];

typedef struct {
    double truth; /* NAN if either end is not known */
    double members[BC_MEMBERS];
    /* The variance, by what scales it. */
    double fixed, from_admissions, from_stays;
} bc_hindcast_cell;

typedef struct {
    int day;
    bc_hindcast_cell cells[BC_CLASSES][BC_LEADS];
} bc_hindcast;

/* Multiples of the usual standard deviations, all 1 until past errors say otherwise. */
typedef struct {
    double admissions, stays[BC_CLASSES];
} bc_widths;

bc_hindcast bc_hindcast_make(const bc_ensemble *ensemble, int day);

double bc_hindcast_centre(const bc_hindcast_cell *cell, const double *weights);
double bc_hindcast_variance(const bc_hindcast_cell *cell, bc_class unit, const bc_widths *widths);

/* The errors of the stays that the counts gave on a day. */
bc_fit_errors bc_hindcast_fit_errors(const bc_course *course, int day);

/* The spread between replications that hindcasts stand for. */
bc_spread bc_hindcast_spread(const bc_course *course, int day, const bc_fit_errors *errors,
                             const bc_widths *widths);
