/* libsystemd, loaded on first use. */
#pragma once

#include "base/library.h"

#include <systemd/sd-daemon.h>

#define sd_is_socket_unix BC_FROM(BC_LIBSYSTEMD, sd_is_socket_unix)
#define sd_listen_fds BC_FROM(BC_LIBSYSTEMD, sd_listen_fds)
#define sd_notify BC_FROM(BC_LIBSYSTEMD, sd_notify)
#define sd_notifyf BC_FROM(BC_LIBSYSTEMD, sd_notifyf)
#define sd_watchdog_enabled BC_FROM(BC_LIBSYSTEMD, sd_watchdog_enabled)
