/* The two times of year at which most hospitals leave their routine. */
#pragma once

#include "base/date.h"

enum { BC_EASTER_DAYS = 8 }; /* on either side of the Sunday */

/* Easter Sunday, by the Gregorian calendar. */
bc_day bc_date_easter(int year);

/* Within those days of Easter, or from a fortnight before New Year to a week after. */
bool bc_date_is_festive(bc_day day);
