/* Files of counts whose flows are those of a week or more, and not of a day. */
#pragma once

#include "ingest/export.h"

/* Adds the row to the export's days. If input.period says that its flows are a week's, they are
 * spread evenly over that week, in whole numbers unless it `is_plan`. */
void bc_weeks_add_row(bc_export *export, const bc_daily_row *row, bool is_plan);

/* Fails if input.period is not given, and the sorted days look like totals of longer periods. */
bool bc_weeks_check(const bc_export *export, bc_error *error);
