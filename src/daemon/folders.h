/* Making and checking the folders that the settings name, any of which may be on a hung share. */
#pragma once

#include "settings/settings.h"

#include <stdint.h>

typedef struct {
    bool inbox_writable; /* or there is none */
    int64_t run_id_used; /* the highest that the published copy knows of, or 0 */
} bc_folder_findings;

/* Makes those that are lacking, and checks that they go together. If they give no answer within a
 * few seconds, it fails with BC_BUSY. */
bool bc_folders_prepare(const bc_settings *settings, const char *database,
                        bc_folder_findings *findings, bc_error *error);

bool bc_setting_differs(const bc_settings *a, const bc_settings *b, const char *key);

/* Ends the message of a folder that may be closed to us by systemd, and not by its mode. */
#define BC_SANDBOX_HINT "under systemd, a folder outside /var/lib/bedcast needs an override"
