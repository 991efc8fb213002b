/* Which settings are a group's own, and which its members'. */
#pragma once

#include "jobs/subject.h"

/* Once the members are loaded: checks the group's section in `settings`, and completes the group's
 * settings and their text. */
bool bc_group_settle(bc_subject *group, const bc_settings *settings, bc_error *error);
