/* What a reader must know about a run besides its figures. */
#pragma once

#include "hospital/run.h"

/* Reasons to trust it less, or to read it differently: expert values, narrow bands, limited beds.
 */
bc_strings bc_notes_cautions(const bc_run *run);

/* The settings in which it differs from another: "admissions × 1.5; beds.limit = on". The caller
 * frees it. */
char *bc_notes_changes(const bc_run *from, const bc_run *to);

/* Why two runs may differ for other reasons than their settings; or NULL. */
const char *bc_notes_mismatch(const bc_run *from, const bc_run *to);
