/* Waves that came at this time of earlier years, and so may come again. A quiet flow has nothing in
 * its own counts to foretell one, though influenza returns each winter. */
#pragma once

#include "history/history.h"
#include "hospital/outlook.h"

/* From the lead class's census. `stay_days` turns that into admissions. */
bc_earlier_waves bc_earlier_waves_find(const bc_history *history, double stay_days);
