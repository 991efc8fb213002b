/* Giving each part of a site its share of the bookings. */
#pragma once

#include "network/fitted_site.h"
#include "network/traffic.h"

/* Whether the snapshot of one stream has bookings, or is named as planned. */
bool bc_stream_is_planned(const bc_snapshot *stream);

/* Fills each part's `planned` and `is_planned`. `own` holds their snapshots. The networks, and the
 * traffic behind them, are NULL if there are none. */
void bc_site_fit_lists(const bc_snapshot *site, const bc_snapshot *const *own,
                       const bc_traffic *traffic, bc_network *const *networks, bc_site_fit *fit);
