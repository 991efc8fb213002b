/* The sites of a group, as group.sites lists them. */
#pragma once

#include "base/text.h"

/* The names in `list`, which may be NULL; for "*", a copy of `all`. */
bc_strings bc_group_members(const char *list, const bc_strings *all);
