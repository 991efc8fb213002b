/* Which files in the inbox are completely written, and in what order to take them.
 *
 * A file is complete when it has not changed for the settling time, and no writer that this
 * machine can see still has it open. One thread at a time; nothing here waits. */
#pragma once

#include "base/error.h"

#include <sys/stat.h>

typedef struct bc_inbox bc_inbox;

typedef struct {
    char *name;
    int fd;             /* open for reading; or -1, */
    bc_error problem;   /* and why it cannot be taken */
    struct stat status; /* when it was judged complete */
} bc_delivery;

/* A `settle_seconds` of NAN is chosen to suit the file system. */
bc_inbox *bc_inbox_new(const char *folder, double settle_seconds);
void bc_inbox_free(bc_inbox *inbox);

/* Brings our view up to date. It reads the folder if `thorough`, or if it knows of a reason to. */
bool bc_inbox_refresh(bc_inbox *inbox, bool thorough, bc_error *error);
/* Files that are not yet complete or taken, leaving out those passed over. */
int bc_inbox_waiting(const bc_inbox *inbox);

/* The oldest complete file; false if there is none, or if it is waiting for others that came with
 * it. Unless it is passed over or moved away, it comes again after the next refresh. */
bool bc_inbox_next(bc_inbox *inbox, bc_delivery *arrival);
void bc_arrival_free(bc_delivery *arrival);
/* Whether that name still holds what was judged complete. */
bool bc_inbox_unchanged(const bc_inbox *inbox, const bc_delivery *arrival);

/* Leaves the file alone until it changes, or until bc_inbox_reconsider. */
void bc_inbox_pass_over(bc_inbox *inbox, const bc_delivery *arrival);
void bc_inbox_reconsider(bc_inbox *inbox);
