/* Asking a running daemon. */
#pragma once

#include "base/error.h"
#include "base/json.h"
#include "report/table.h"

/* Sends one request, waits for its answer, and releases `params`. The caller releases *result,
 * which after a failure is what the daemon did get done, or NULL. The error has the kind that it
 * had in the daemon. A NULL `socket` is the user's omission, and an error. */
bool bc_client_call(const char *socket, const char *method, json_t *params, json_t **result,
                    bc_error *error);

/* The same, with `format` added to any `params`. Prints what the command would have printed:
 * results on standard output, and diagnostics in the log. */
bool bc_client_print(const char *socket, const char *method, json_t *params,
                     bc_output_format format, bc_error *error);
