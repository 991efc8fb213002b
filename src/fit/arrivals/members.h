/* The ensemble: several ways to carry the flow forward from a day, and their weighted blend. */
#pragma once

#include "fit/growth.h"
#include "fit/inflow.h"

typedef enum {
    BC_MEMBER_TREND,  /* the damped trend of the site's own counts */
    BC_MEMBER_WAVE,   /* Gompertz on the current wave */
    BC_MEMBER_REGION, /* the site's own level, growing as all sites together do */
    BC_MEMBER_CENSUS, /* the trend of the entries that the census implies */
    BC_MEMBER_CURVE,  /* one growth curve through the whole history, if the settings ask for it */
    BC_MEMBERS
} bc_member;

extern const char *const bc_member_names[BC_MEMBERS];

typedef struct {
    const bc_inflow *inflow;
    double weights[BC_MEMBERS]; /* they sum to 1, and 0 leaves a member out */
    bc_growth_model curve;
    double final_size; /* of the curve, or NAN */
} bc_ensemble;

/* Daily flows, weekdays apart. A member with nothing to say has the trend's. */
typedef struct {
    bool spoke[BC_MEMBERS];
    double flows[BC_MEMBERS][BC_MAX_HORIZON];
} bc_projections;

bc_ensemble bc_ensemble_choose(const bc_inflow *inflow, const bc_arrivals_options *options);

/* The trend alone where a curve was asked for and fails today, so that the curve's past errors do
 * not set the trend's bands. Otherwise the same ensemble. */
bc_ensemble bc_ensemble_in_use(const bc_ensemble *ensemble);

/* The ensemble's growth curve as of a day. False if it cannot be fitted, or runs away. */
bool bc_ensemble_curve(const bc_ensemble *ensemble, int today, bc_growth *curve);

void bc_ensemble_project(const bc_ensemble *ensemble, int today, int days, bc_projections *out);

/* Their weighted geometric mean. */
void bc_ensemble_flow(const bc_ensemble *ensemble, int today, int days, double *flow);
