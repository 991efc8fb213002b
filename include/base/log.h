/* Diagnostics, one line each on stderr. Never pass a patient identifier. */
#pragma once

#include "base/text.h"

/* The values are syslog's priorities. */
typedef enum { BC_LOG_ERROR = 3, BC_LOG_WARNING = 4, BC_LOG_INFO = 6 } bc_log_level;

/* Safe from any thread. When stderr is the systemd journal, lines carry their priority.
 * Control characters are replaced, so that text from a file cannot forge a line. */
void bc_log(bc_log_level level, const char *format, ...) BC_PRINTF(2, 3);

void bc_log_warnings(const bc_strings *warnings);
