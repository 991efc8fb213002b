/* Removing what is old: runs, superseded inputs, errors, and archived and rejected files. */
#pragma once

#include "settings/settings.h"
#include "store/operations.h"

typedef struct {
    const char *database; /* its path, beside which the folders are by default */
    int keep_days;
    bool dry_run;
} bc_prune_request;

typedef struct {
    bc_pruned rows;
    int64_t archived_files, rejected_files;
} bc_prune_report;

/* After removing rows for good: sees that neither the file nor its log keeps a copy, or warns. */
void bc_job_scrub(bc_store *store);

bool bc_job_prune(bc_store *store, const bc_settings *settings, const bc_prune_request *request,
                  bc_prune_report *report, bc_error *error);
