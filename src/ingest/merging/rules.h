/* Shared by the merging of patient rows and of daily rows. */
#pragma once

#include "ingest/merge.h"

/* The values of input.mode. */
typedef enum { BC_MODE_AUTO, BC_MODE_FULL, BC_MODE_WINDOW, BC_MODE_INCREMENTAL } bc_mode;

/* The rows that any export may get wrong, however small its hospital. */
enum { BC_SLIPS = 2 };

bc_mode bc_merge_mode(const bc_merge *merge);
void bc_merge_describe(const bc_merge *merge, bc_mode mode);

/* How many of `stored` rows a full export may lack before it counts as truncated. */
int bc_merge_tolerance(const bc_merge *merge, int stored);

/* Both name the site. */
void bc_merge_warn(const bc_merge *merge, const char *format, ...) BC_PRINTF(2, 3);
bool bc_merge_refuse(const bc_merge *merge, bc_error *error, const char *format, ...)
    BC_PRINTF(3, 4);
