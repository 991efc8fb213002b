/* Settings of the database and the daemon. */
#include "settings/keys.h"

const bc_key bc_keys_daemon[] = {
    {"database.path", BC_KEY_TEXT, "bedcast.db", .help = "The database, unless --db names one."},
    {"daemon.stale_days", BC_KEY_INTEGER, "2",
     "A site's data is stale when its last day is more than this many days before today.", .min = 1,
     .max = 36500},
    {0},
};
