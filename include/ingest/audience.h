/* Who reads an export's messages, and so how freely they may quote what could name a patient. */
#pragma once

typedef enum {
    BC_TO_USER,    /* who ran the command, and may keep what it printed */
    BC_TO_DRY_RUN, /* who is looking at the file, and stores nothing */
    BC_TO_LOG,     /* anyone who can read the journal */
} bc_audience;
