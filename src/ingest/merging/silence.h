/* Telling a quiet hospital from an export that has stopped, or gone missing. Hours with hardly an
 * admission or a discharge are no accident if the same hours of the last two weeks had many. */
#pragma once

#include "ingest/merging/matching.h"

/* The day on which the rows fell silent, if that was tellingly long before the end of `as_of`.
 * Otherwise `as_of`. */
bc_day bc_silence_begins(const bc_match_side *stored, const bc_match_side *fresh, bc_day as_of);

/* The day on which the stored rows end, if the fresh ones go on only after a telling silence.
 * Otherwise BC_NO_DAY. */
bc_day bc_silence_between(const bc_match_side *stored, const bc_match_side *fresh);
