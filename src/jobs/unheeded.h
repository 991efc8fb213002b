/* Settings and inputs that were given, but that a fit had no use for. */
#pragma once

#include "jobs/subject.h"

void bc_warn_of_unheeded(const bc_member_site *site, const bc_site_fit *fit, bc_strings *warnings);
