/* One unit seen from its counts alone: a flow comes in, stays a while, and makes the census.
 *
 * Two things are learnt, day by day and from earlier days only: how long the stay is, as a stretch
 * of a given law, and the gain, which is the patients who enter for each one in the flow. Both are
 * judged by how well they carry the census from a few days back to each day. */
#pragma once

#include "fit/kernel.h"

typedef struct {
    int days;
    const double *flow;   /* known on every day */
    double flow_before;   /* on each day before the first */
    const double *census; /* NAN where not known */
    bc_law law;
    double stretch_sd; /* of its log, beforehand; 0 keeps the law as it is */
    double gain;       /* beforehand, with the sd of its log, and that of its log's daily step */
    double gain_sd, gain_step_sd;
    /* If not 0, the sd of the gain's log about `gain` at any time. A steady census cannot tell a
     * longer stay from a greater gain, and this is what then decides. */
    double gain_anchor_sd;
    const double *unrest; /* by day, a factor on that step */
    bool follows_runs;    /* a run of errors on one side means that the gain has moved */
} bc_reservoir_input;

typedef struct {
    double log_stretch, log_stretch_sd;
    double gain, log_gain_sd;
    double evidence; /* a log likelihood, for choosing between flows */
} bc_reservoir_state;

typedef struct bc_reservoir bc_reservoir;

/* The input's arrays must outlive the reservoir. */
bc_reservoir *bc_reservoir_fit(const bc_reservoir_input *input);
void bc_reservoir_free(bc_reservoir *reservoir);

const bc_reservoir_state *bc_reservoir_on(const bc_reservoir *reservoir, int day);

/* Whether the stay of the last day is about the shortest that is tried. */
bool bc_reservoir_is_shortest(const bc_reservoir *reservoir);

/* The law of the stay as it stands on the last day. */
bc_law bc_reservoir_law(const bc_reservoir *reservoir);

/* The survival of a stay under this stretch. */
bc_kernel bc_reservoir_survival(const bc_reservoir *reservoir, double log_stretch);

/* Of those there at the end of `day`, the share still there `ahead` days later. */
double bc_reservoir_remaining(const bc_reservoir *reservoir, const bc_kernel *survival, int day,
                              int ahead);
