/* Patients' moves under the parametric model of model/stays.h. */
#pragma once

#include "hospital/model.h"
#include "sim/calendar.h"

/* The model's laws as tables. Read-only, so threads may share it. */
typedef struct bc_parametric bc_parametric;

/* `model` must outlive the result. */
bc_parametric *bc_parametric_new(const bc_model *model);
void bc_parametric_free(bc_parametric *tables);

/* Books those in a bed at the start. `present` is scratch space, with an item for each cohort. */
void bc_parametric_book_current(const bc_parametric *tables, const bc_world *world, int *present,
                                bc_random random, bc_calendar *calendar);

/* Books every day's admissions. Unless the outlook is uncertain, `world` is its central one. */
void bc_parametric_book_arrivals(const bc_parametric *tables, const bc_world *world,
                                 bc_random random, bc_calendar *calendar);
