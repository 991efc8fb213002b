/* The generate job's general hospital, which is a folder of files. */
#pragma once

#include "jobs/generate_request.h"
#include "settings/settings.h"

bool bc_job_generate_general(const bc_settings *settings, const bc_generate_request *request,
                             bc_generate_report *report, bc_error *error);
