/* The fit of a whole site: one fit of arrivals for each stream, or for each unit that has only
 * counts; the network of its named units; and its bookings. docs/units.md has the method. */
#pragma once

#include "fit/fit.h"
#include "hospital/beds.h"
#include "hospital/site_model.h"

/* What is chosen for one stream, in the place of the site's own. */
typedef struct {
    const char *name;
    bc_fit_options options;
    const bc_snapshot *source, *expected; /* as in bc_fit_input */
} bc_stream_input;

typedef struct {
    bc_fit_input whole;
    const bc_stream_input *streams; /* any of them, or none */
    int stream_count;
    /* Stays are set only by a scenario, which is to keep the model of its baseline. */
    bool keeps_stay_model;
    int threads;
} bc_site_input;

/* A named unit as the data has it. */
typedef struct {
    char *name;
    bc_class class;
    bool idle;             /* nobody has spent a night in it for four weeks */
    bc_staffing open_beds; /* carried forward from a daily file */
} bc_known_unit;

typedef struct {
    bc_fit *fits;   /* by part; their findings have gone into the site's */
    bc_part *parts; /* with no change to them */
    int part_count;
    int largest;        /* the part with the most beds taken */
    double correlation; /* between the parts */
    bc_known_unit *units;
    int unit_count;
    bool by_unit;       /* the parts tell the units apart */
    bc_strings streams; /* none if the parts do not tell them apart */
    bc_staffing open_beds[BC_CLASSES];
    char level;               /* of the poorest part */
    bc_stay_model stay_model; /* none unless there is one part, and no network */
    bc_findings findings;
} bc_site_fit;

/* Free `fit` whatever the outcome. It does not refer to the input. */
bool bc_site_fit_make(const bc_site_input *input, bc_site_fit *fit, bc_error *error);
void bc_site_fit_free(bc_site_fit *fit);
