/* From settings to the typed options of a fit. */
#pragma once

#include "fit/options.h"
#include "settings/settings.h"

bc_fit_options bc_fit_options_read(const bc_settings *settings);
