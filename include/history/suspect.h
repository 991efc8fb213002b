/* Counts that could be read, but do not look true. They are used as they are, with a warning. */
#pragma once

#include "hospital/snapshot.h"

/* Looks at the last weeks of a snapshot for running totals given as daily flows, a last census that
 * jumps, a census that has stuck, and patient rows that are missing. */
void bc_suspect_counts(const bc_snapshot *site, bc_strings *warnings);
