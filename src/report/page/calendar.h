/* What the calendar does to a run, and the holidays ahead of it. */
#pragma once

#include "hospital/run.h"

#include <stdio.h>

/* The name of the holiday on a day ahead, or NULL. */
const char *bc_page_holiday(const bc_run *run, int day);
/* An entry of a legend for each holiday up to that day. */
void bc_page_holidays(const bc_run *run, int last_day, FILE *out);

/* The table of effects, if the run found any. */
void bc_page_calendar(const bc_run *run, FILE *out);
