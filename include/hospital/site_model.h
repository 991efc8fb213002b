/* A whole site as the engine takes it: units, and the parts whose patients fill them. A site with
 * a ward, an ICU and no streams has one part and no named units. */
#pragma once

#include "hospital/model.h"
#include "hospital/network.h"
#include "hospital/planned.h"

/* What a scenario does to a part or to a unit. */
typedef struct {
    double admissions;  /* a factor on them, */
    bc_day from, until; /* on these days and those between */
    double stays;       /* a factor on those that lie ahead */
} bc_change;

#define BC_NO_CHANGE ((bc_change){.admissions = 1, .stays = 1})

static inline double bc_change_admissions(const bc_change *change, bc_day day)
{
    return day >= change->from && day <= change->until ? change->admissions : 1;
}

/* What a scenario sets in the place of the multistate model's own figures; NAN where it does not.
 */
typedef struct {
    bc_branches branches;
    double mean_days[BC_STAGES];
} bc_set_stays;

/* Patients who have one model of arrivals: a stream, a unit that has only counts, or everybody. */
typedef struct {
    const bc_model *model;
    const bc_network *network;     /* if not NULL, patients move by this and not by the model */
    int stream;                    /* 0 if the site has none */
    int unit;                      /* the named one that holds them all, or BC_ANY_UNIT */
    bool is_planned;               /* room is for patients like these, if any part says so */
    bc_planned planned;            /* their bookings */
    bc_change change;              /* for all of them */
    const bc_set_stays *set_stays; /* or NULL */
} bc_part;

typedef struct {
    const char *name;
    bc_class class;
    bc_change change; /* for those admitted to it and the stays in it, where there is a network */
} bc_site_unit;

typedef struct {
    const bc_part *parts; /* with one as-of day and horizon */
    int part_count;
    double correlation; /* between the parts' surprises */
    const bc_site_unit *units;
    int unit_count;
    char *const *streams; /* their names */
    int stream_count;
} bc_site_model;

/* The one part of a site that has no other. */
static inline bc_part bc_part_of(const bc_model *model)
{
    return (bc_part){model, .unit = BC_ANY_UNIT, .change = BC_NO_CHANGE};
}
