/* Settings and inputs that were given, but that a fit had no use for. */
#pragma once

#include "fit/fit.h"
#include "settings/settings.h"

/* Adds a warning to the fit for each. */
void bc_warn_of_unheeded(const bc_fit_input *input, const bc_settings *settings,
                         const bc_settings *baseline, bc_fit *fit);
