/* From a log of events to visits. */
#pragma once

#include "ingest/merging/matching.h"

typedef struct {
    bc_record *rows; /* sorted; their strings are those of the events and of the stored rows */
    int count;
    bool *retold;   /* for each stored row, whether the rows tell anew of its patient */
    int unheralded; /* discharges of patients who were not known to be there */
    int unmatched;  /* cancellations of events that are not known */
} bc_replay;

/* Plays sorted events of one site, going on from the sorted `stored` rows. The caller frees the
 * result's two lists. */
bc_replay bc_events_replay(const bc_match_side *events, const bc_match_side *stored);
