/* The Unix socket's two ends. Both functions return a descriptor, or -1. */
#pragma once

#include "base/error.h"

/* Makes the socket for its owner and group alone. It clears one that a dead daemon left, and
 * refuses a live one or any other kind of file. */
int bc_socket_listen(const char *path, bc_error *error);

/* No call on it waits for longer than `wait_seconds`, unless that is 0. */
int bc_socket_connect(const char *path, int wait_seconds, bc_error *error);
