/* From what was known on a day to the model that the engine runs. */
#pragma once

#include "fit/fitted.h"

/* Whether the site has anything to say about beds. One with cases alone needs settings that turn
 * them into admissions. */
bool bc_fit_possible(const bc_snapshot *site, const bc_fit_options *options);

/* Free `fit` whatever the outcome. It does not refer to the input. */
bool bc_fit_site(const bc_fit_input *input, bc_fit *fit, bc_error *error);
void bc_fit_free(bc_fit *fit);

/* How alike the members' surprises have been, from 0 to 1. */
double bc_fit_correlation(const bc_fit *fits, int count);
