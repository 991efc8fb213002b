/* Finds what a past night's forecast saw, among the database's revisions.
 *
 * A baseline that was stored on that night names its revision. Without one, each site is taken as
 * it first told of the day, and a site that sent nothing that day as it stood when the subject's
 * export came. */
#pragma once

#include "jobs/subject.h"

typedef struct bc_nights bc_nights;

/* `now` must outlast it. */
bc_nights *bc_nights_new(bc_inputs *now);
void bc_nights_free(bc_nights *nights);

/* The inputs for forecasting a subject of `now` from a day. They are `now` itself if nothing has
 * changed since, and NULL if no export of that day is left. They last as long as `nights`. */
bool bc_nights_find(bc_nights *nights, const bc_subject *subject, bc_day day, bc_inputs **inputs,
                    bc_error *error);
