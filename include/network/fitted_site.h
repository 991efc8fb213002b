/* What the fit of a whole site gives. */
#pragma once

#include "fit/fit.h"
#include "hospital/beds.h"
#include "hospital/site_model.h"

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
