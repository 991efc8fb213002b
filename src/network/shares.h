/* Which units a stream's new patients are admitted to. */
#pragma once

#include "network/traffic.h"

/* Fills each unit's `admitted` and `stray`. */
void bc_shares_fit(const bc_traffic *traffic, int stream, bool weekdays, int horizon_days,
                   bc_network *network);
