/* What a fit shows of its calendar and its past. */
#pragma once

#include "fit/workings.h"

/* Adds the parameters of the part "calendar", once the central world is steered. */
void bc_describe_calendar(const bc_workings *w, bc_fit *fit);

/* Adds the traces of the census and of the flow. */
void bc_describe_past(const bc_workings *w, bc_fit *fit);
