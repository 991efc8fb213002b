/* The generate job: synthetic hospitals, written as exports. */
#pragma once

#include "jobs/generate_request.h"
#include "settings/settings.h"

/* Each file appears whole or not at all. */
bool bc_job_generate(const bc_settings *settings, const bc_generate_request *request,
                     bc_generate_report *report, bc_error *error);
