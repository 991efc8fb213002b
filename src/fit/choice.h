/* The choice between the two models of stays. */
#pragma once

#include "fit/fitted.h"

/* Gives the fit's model the multistate one's paths, where they are wanted. */
bool bc_fit_paths(const bc_fit_input *input, bc_fit *fit, bc_error *error);
