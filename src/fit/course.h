/* The course of a site's counts, followed day by day: the flow of patients towards it, and what
 * that flow did to each unit's census. What it holds for a day rests on the counts up to that day,
 * so that it can be asked what it would have forecast then. */
#pragma once

#include "fit/arrivals/ratio.h"
#include "fit/arrivals/signal.h"
#include "fit/stays/expert.h"
#include "fit/stays/reservoir.h"

typedef struct {
    bc_kernel entry;  /* from a place in the flow to entering this unit */
    double *expected; /* the flow after that delay */
    /* Only for an ICU that counts its entries: those, and their ratio to the expected ones. */
    double *counted;
    bc_ratio *shares;
    double *census; /* never NULL; NAN where unknown or incomplete */
    bc_reservoir *reservoir;
    double paces[BC_WEEK], scatter; /* see exits.h; unlike the rest, from all days at once */
} bc_unit_course;

typedef struct {
    const bc_history *history;
    bc_signal own;      /* the history's source. "The flow" is this signal's. */
    double flow_before; /* on each day before the history */
    /* By day, from near 0 to 1. Where admissions have been steady, so are stays and shares. */
    double *unrest;
    bool gain_fixed; /* the admissions for each one in the flow are known */
    double first_gain, gain_step_sd;
    bc_unit_course units[BC_CLASSES];

    /* Other views of the flow; each may be missing. */
    bc_signal region;
    bc_signal cases; /* where the source is admissions; with the admissions for each case */
    bc_ratio *case_ratios;
    bc_signal implied; /* the entries that the lead unit's census implies */
} bc_course;

/* The history must outlive the course. */
void bc_course_follow(bc_course *course, const bc_history *history, const bc_expert *expert,
                      const bc_fit_options *options);
void bc_course_free(bc_course *course);

/* The expert's stays with the laws as they stand on the last day. The ward time before and after
 * the ICU stretches with the ward's stay. */
bc_stays bc_course_stays(const bc_course *course, const bc_expert *expert);

/* Entries to a unit for each one expected from the flow, as it stood on a day. */
double bc_course_unit_gain(const bc_course *course, bc_class unit, int day);

/* The weekday factor of the flow on `day`, as seen from `today`. */
double bc_course_weekday(const bc_course *course, int today, int day);

enum { BC_RESPONSE_DAYS = 28 };

/* A unit's expected census `ahead` days after some day, as it depends on the flow in between. */
typedef struct {
    double kept;                       /* of those in it then */
    double pipeline;                   /* those who were on their way to it */
    double per_flow[BC_RESPONSE_DAYS]; /* for each one in the flow, from the first day ahead */
} bc_response;

/* The census of `day` must be known, and `ahead` be whole weeks, over which the weekday pace
 * cancels. `stretch_by` lengthens the stay by that log factor. */
bc_response bc_course_response(const bc_course *course, bc_class unit, int day, int ahead,
                               double stretch_by);
