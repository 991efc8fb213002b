/* From the inbox into the database, and on to the archive or the rejected folder.
 *
 * A file is first copied to beside the database, and it is the copy that is read and kept. So what
 * is stored and what is archived are the same bytes, whatever the sender does meanwhile. The file
 * leaves the inbox last of all, and taking it again after a crash changes nothing. */
#pragma once

#include "daemon/activity.h"
#include "daemon/inbox.h"
#include "daemon/shared.h"
#include "settings/settings.h"

typedef struct {
    bc_shared *shared;
    char *copy_path; /* of the file in hand */

    /* Changed only between passes, or by one. */
    bc_settings *settings;
    bc_inbox *inbox;    /* NULL without daemon.inbox, and until the first pass */
    double next_rescan; /* by bc_clock_elapsed_seconds */

    /* Shared with other threads while a pass runs. */
    bc_activity activity;
    atomic_bool rescan_wanted;          /* files that were passed over get another try */
    atomic_bool watching;               /* from now on, no writer can go unseen */
    atomic_int waiting;                 /* files that are not yet complete or taken */
    atomic_bool failing;                /* at the last try, not all of the inbox could be taken */
    atomic_long looks_asked, looks_had; /* see bc_intake_ask_look */
} bc_intake;

bc_intake *bc_intake_new(bc_shared *shared);
void bc_intake_free(bc_intake *intake);

/* Between passes: works by a copy of these settings from now on. */
void bc_intake_configure(bc_intake *intake, const bc_settings *settings);
/* Off the loop: takes the files that are complete. It is cheap when there are none. */
void bc_intake_pass(bc_intake *intake);

typedef enum {
    BC_INTAKE_BUSY,    /* files are arriving, or it has yet to look */
    BC_INTAKE_DONE,    /* all that had come by the time of asking has been dealt with */
    BC_INTAKE_FAILING, /* there may be files that it cannot take, and waiting will not help */
} bc_intake_state;

/* From any thread: has the next pass read the whole folder. The result is for bc_intake_since. */
long bc_intake_ask_look(bc_intake *intake);
bc_intake_state bc_intake_since(const bc_intake *intake, long look);
