/* A run made fit to show to people who may not see small counts. */
#pragma once

#include "hospital/run.h"

/* Puts all that the run observed through the rules of small_counts.h: day 0, the traces, a peak
 * that is only today's count, the bookings, and the counts in its findings. The days ahead are
 * forecasts, and stay. It does nothing if `below` is under 2. */
void bc_run_withhold(bc_run *run, int below);
