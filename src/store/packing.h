/* A site's history as a few bytes a stay, which read back many times faster than its rows can be
 * loaded and assembled. The format is private to one version of the program, and the bytes are
 * trusted: whoever keeps them checks that they are as they were written. */
#pragma once

#include "hospital/snapshot.h"

/* All but its holidays and bookings. The caller frees the buffer's data. */
bc_buffer bc_history_pack(const bc_snapshot *history);
bc_snapshot *bc_history_unpack(const char *site, const void *bytes);

bc_buffer bc_bookings_pack(const bc_bookings *bookings);
bc_bookings bc_bookings_unpack(const void *bytes);
