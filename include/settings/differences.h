/* How one set of settings differs from another, in what shapes a forecast. */
#pragma once

#include "settings/settings.h"

/* The keys that have a value in `to` which they do not have in `from`, in the table's order. */
bc_strings bc_settings_differences(const bc_settings *from, const bc_settings *to);

/* Adds them as lines of a config file, each after `prefix`. */
void bc_settings_dump_differences(bc_buffer *text, const char *prefix, const bc_settings *from,
                                  const bc_settings *to);

/* Whether a group heeds this key of the table. The others shape its sites' own forecasts. */
bool bc_settings_group_may_set(const char *key);
