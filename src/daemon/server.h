/* The socket's connections: lines in, calls to a handler, answers out. All on the loop.
 *
 * A client's next line is not looked at until its last one is answered and it has read most of
 * what we sent. So answers come in order, and no client can make us hold much for it. */
#pragma once

#include "daemon/rpc.h"

#include <uv.h>

typedef struct bc_server bc_server;
typedef struct bc_call bc_call;

/* Must see to it that the call is answered once, now or later. `request` lasts until then. */
typedef void bc_call_handler(void *context, bc_call *call, const bc_rpc_request *request);

/* Takes over `fd`, a listening socket, whatever the outcome. */
bc_server *bc_server_start(uv_loop_t *loop, int fd, bc_call_handler *handler, void *context,
                           bc_error *error);
/* Drops clients that have gone, or stopped reading. Call it every second or so. */
void bc_server_sweep(bc_server *server);
/* Takes no more connections or requests. Calls in hand can still be answered. */
void bc_server_stop(bc_server *server);
/* After stopping and answering: gives clients a few seconds to read their answers, and closes the
 * connections. Runs the loop until they are gone. */
void bc_server_free(bc_server *server);

/* Either of these ends the call. `result` and `data` are JSON text; `data` may be NULL. */
void bc_call_answer(bc_call *call, const char *result);
void bc_call_fail(bc_call *call, const bc_error *error, const char *data);

/* For a call that will take long: lets the client's later requests overtake it. */
void bc_call_detach(bc_call *call);
/* Whether the client wanted an answer, and has gone. */
bool bc_call_abandoned(const bc_call *call);
bool bc_call_same_client(const bc_call *a, const bc_call *b);
/* Whether the client is root, or runs under our own account. */
bool bc_call_is_privileged(const bc_call *call);
