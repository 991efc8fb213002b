/* One unit seen from its counts alone: a flow comes in, stays a while, and makes the census.
 *
 * Two things are learnt, day by day and from earlier days only: how long the stay is, as a scale
 * of a given law, and the ratio, which is the patients who enter for each one in the flow. Both are
 * judged by how well they carry the census from a few days back to each day. */
#pragma once

#include "fit/arrivals/trend.h"
#include "fit/kernel.h"

typedef struct {
    int days;                /* of each array */
    const double *flow;      /* known on every day */
    double flow_before;      /* on each day before the first */
    const double *census;    /* NAN where not known */
    bc_law law;              /* that is scaled */
    double steady_log_scale; /* the log scale expected where the flow is steady; elsewhere 0 */
    double scale_sd;         /* of its log, beforehand; 0 keeps the law as it is */
    double ratio; /* beforehand, with the sd of its log, and that of its log's daily step */
    double ratio_sd, ratio_step_sd;
    /* If not 0, the sd of the ratio's log about `ratio` at any time. A steady census cannot tell a
     * longer stay from a greater ratio, and this is what then decides. */
    double ratio_anchor_sd;
    const bc_trend *trends; /* of the flow: where that is steady, so is the ratio */
} bc_census_filter_input;

typedef struct {
    double log_scale, log_scale_sd; /* of the stay over the given law's */
    double ratio, log_ratio_sd;     /* of entries to the flow */
} bc_census_filter_state;

typedef struct bc_census_filter bc_census_filter;

/* The input's arrays must outlive the filter. */
bc_census_filter *bc_census_filter_fit(const bc_census_filter_input *input);
void bc_census_filter_free(bc_census_filter *filter);

const bc_census_filter_state *bc_census_filter_on(const bc_census_filter *filter, int day);

/* The law of the stay as it stands on the last day. */
bc_law bc_census_filter_law(const bc_census_filter *filter);

/* The survival of a stay at this scale. */
bc_kernel bc_census_filter_survival(const bc_census_filter *filter, double log_scale);

/* Of those there at the end of `day`, the share still there `ahead` days later. */
double bc_census_filter_remaining(const bc_census_filter *filter, const bc_kernel *survival,
                                  int day, int ahead);
/* The same for each of 0 to `days` days later. */
void bc_census_filter_remaining_by_day(const bc_census_filter *filter, const bc_kernel *survival,
                                       int day, int days, double *shares);
