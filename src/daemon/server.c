#include "daemon/server.h"

#include "base/text.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    MAX_CLIENTS = 512,
    OTHER_DESCRIPTORS = 64,     /* kept free for the database and the files */
    BACKLOG_BYTES = 256 << 10,  /* a client with more unread than this is not served */
    MAX_UNSENT_BYTES = 1 << 27, /* for all clients together */
    STALL_MS = 30000,
    DRAIN_MS = 5000, /* for answers that are on their way when we stop */
};

typedef struct client {
    uv_pipe_t pipe;
    bc_server *server;
    bc_buffer input;
    size_t taken;       /* the bytes of `input` that are dealt with */
    bool skipping;      /* the rest of an overlong line */
    bool ended;         /* it will send no more, but may still be listening */
    bool serving;       /* serve() is further up the stack */
    int holds;          /* the open pipe, and each message in hand; freed at 0 */
    int awaited;        /* calls that must be answered before its next line */
    size_t unsent;      /* at the last sweep */
    uint64_t active_ms; /* when bytes last moved, either way */
    LIST_ENTRY(client) link;
} client;

struct bc_server {
    uv_pipe_t listener;
    bc_call_handler *handler;
    void *context;
    LIST_HEAD(, client) clients;
    int count, max_clients;
    size_t unsent_bytes;
    bool stopped;
    char block[16384]; /* libuv reads into this, and we copy at once */
};

/* One line from a client, until all of its calls are answered. */
typedef struct {
    client *from;
    bc_rpc_message message;
    bc_call *calls;
    int unanswered;
    bc_buffer reply;
} exchange;

struct bc_call {
    exchange *within;
    const bc_rpc_request *request;
    bool detached;
};

typedef struct {
    uv_write_t request;
    bc_buffer text;
} sending;

static void serve(client *peer);

static uv_stream_t *stream_of(client *peer)
{
    return (uv_stream_t *)&peer->pipe;
}

static bool is_gone(const client *peer)
{
    return uv_is_closing((const uv_handle_t *)&peer->pipe);
}

static size_t unsent_to(client *peer)
{
    return uv_stream_get_write_queue_size(stream_of(peer));
}

static void release(client *peer)
{
    if (--peer->holds > 0)
        return;
    free(peer->input.data);
    free(peer);
}

static void on_closed(uv_handle_t *handle)
{
    release(handle->data);
}

static void drop(client *peer)
{
    if (is_gone(peer))
        return;
    LIST_REMOVE(peer, link);
    peer->server->count--;
    uv_close((uv_handle_t *)&peer->pipe, on_closed);
}

static void on_sent(uv_write_t *request, int status)
{
    sending *sent = request->data;
    client *peer = request->handle->data;
    peer->server->unsent_bytes -= sent->text.length;
    free(sent->text.data);
    free(sent);
    if (status < 0)
        drop(peer);
    serve(peer);
}

static void drop_furthest_behind(bc_server *server)
{
    client *worst = NULL;
    for (client *peer = LIST_FIRST(&server->clients); peer; peer = LIST_NEXT(peer, link))
        if (unsent_to(peer) > (worst ? unsent_to(worst) : 0))
            worst = peer;
    if (worst)
        drop(worst);
}

/* Takes over `text`. */
static void send_to(client *peer, bc_buffer text)
{
    bc_server *server = peer->server;
    if (server->unsent_bytes > MAX_UNSENT_BYTES)
        drop_furthest_behind(server);
    sending *out = bc_alloc(1, sizeof *out);
    *out = (sending){.request.data = out, .text = text};
    uv_buf_t bytes = uv_buf_init(text.data, (unsigned)text.length);
    if (!is_gone(peer) && uv_write(&out->request, stream_of(peer), &bytes, 1, on_sent) == 0) {
        server->unsent_bytes += text.length;
        peer->active_ms = uv_now(peer->pipe.loop);
        return;
    }
    free(text.data);
    free(out);
    drop(peer);
}

static void count_answer(exchange *current)
{
    if (--current->unanswered > 0)
        return;
    if (current->reply.length) {
        bc_buffer_printf(&current->reply, "%s\n", current->message.is_batch ? "]" : "");
        send_to(current->from, current->reply);
    }
    current->from->holds--; /* our callers hold it too */
    bc_rpc_message_free(&current->message);
    free(current->calls);
    free(current);
}

/* Takes over `response`, which is NULL for a notification. */
static void end_call(bc_call *call, char *response)
{
    exchange *current = call->within;
    client *peer = current->from;
    if (response && current->message.is_batch)
        bc_buffer_add(&current->reply, current->reply.length ? "," : "[", 1);
    if (response)
        bc_buffer_add(&current->reply, response, strlen(response));
    free(response);
    peer->awaited -= !call->detached;
    peer->holds++;
    count_answer(current);
    serve(peer);
    release(peer);
}

static void refuse(bc_call *call, int code, const char *message, const char *data)
{
    const char *id = call->request->id;
    end_call(call, id ? bc_rpc_error(id, code, message, data) : NULL);
}

void bc_call_answer(bc_call *call, const char *result)
{
    end_call(call, call->request->id ? bc_rpc_result(call->request->id, result) : NULL);
}

void bc_call_fail(bc_call *call, const bc_error *error, const char *data)
{
    refuse(call, bc_rpc_code_of(error->kind), error->message, data);
}

void bc_call_detach(bc_call *call)
{
    call->detached = true;
    call->within->from->awaited--;
    serve(call->within->from);
}

bool bc_call_abandoned(const bc_call *call)
{
    return call->request->id && is_gone(call->within->from);
}

bool bc_call_same_client(const bc_call *a, const bc_call *b)
{
    return a->within->from == b->within->from;
}

bool bc_call_is_privileged(const bc_call *call)
{
    struct ucred peer;
    socklen_t size = sizeof peer;
    int fd = -1;
    return uv_fileno((uv_handle_t *)&call->within->from->pipe, &fd) == 0 &&
           getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
           (peer.uid == 0 || peer.uid == geteuid());
}

static void take_line(client *peer, const char *line, size_t length)
{
    bc_rpc_message message = bc_rpc_parse(line, length);
    bc_call *calls = bc_alloc((size_t)message.count, sizeof *calls);
    exchange *current = bc_alloc(1, sizeof *current);
    /* One more than there are calls, so that it outlives this loop. */
    *current = (exchange){peer, message, calls, .unanswered = message.count + 1};
    peer->holds++;
    peer->awaited += message.count;
    for (int i = 0; i < message.count; i++) {
        const bc_rpc_request *request = &message.requests[i];
        calls[i] = (bc_call){.within = current, .request = request};
        if (request->refusal)
            refuse(&calls[i], request->refusal, request->error.message, NULL);
        else
            peer->server->handler(peer->server->context, &calls[i], request);
    }
    count_answer(current);
}

/* False if no line is ready. An overlong one is refused before its end has come. */
static bool take_next_line(client *peer)
{
    size_t left = peer->input.length - peer->taken;
    if (left == 0)
        return false;
    const char *line = peer->input.data + peer->taken, *end = memchr(line, '\n', left);
    if (!end && !peer->ended && !peer->skipping && left <= BC_RPC_MAX_LINE_BYTES)
        return false;
    size_t length = end ? (size_t)(end - line) : left;
    bool wanted = !peer->skipping && strspn(line, " \t\r") < length;
    peer->taken += length + (end != NULL);
    peer->skipping = !end && (wanted || peer->skipping);
    if (wanted)
        take_line(peer, line, length);
    return true;
}

static void lend_block(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    (void)suggested;
    bc_server *server = ((client *)handle->data)->server;
    *buffer = uv_buf_init(server->block, sizeof server->block);
}

static void on_read(uv_stream_t *stream, ssize_t length, const uv_buf_t *buffer)
{
    client *peer = stream->data;
    if (length > 0) {
        bc_buffer rest = {0};
        if (peer->taken < peer->input.length)
            bc_buffer_add(&rest, peer->input.data + peer->taken, peer->input.length - peer->taken);
        bc_buffer_add(&rest, buffer->base, (size_t)length);
        free(peer->input.data);
        peer->input = rest;
        peer->taken = 0;
        peer->active_ms = uv_now(stream->loop);
    } else if (length == UV_EOF) {
        peer->ended = true;
    } else if (length < 0) {
        drop(peer);
    }
    serve(peer);
}

static bool may_serve(client *peer)
{
    return !is_gone(peer) && !peer->server->stopped && !peer->awaited &&
           unsent_to(peer) < BACKLOG_BYTES;
}

/* Moves a connection on as far as it can go. */
static void serve(client *peer)
{
    if (peer->serving)
        return;
    peer->serving = true;
    while (may_serve(peer) && take_next_line(peer))
        ;
    peer->serving = false;
    if (is_gone(peer))
        return;
    if (may_serve(peer) && !peer->ended)
        uv_read_start(stream_of(peer), lend_block, on_read);
    else
        uv_read_stop(stream_of(peer));
    if (peer->ended && peer->holds == 1 && unsent_to(peer) == 0)
        drop(peer);
}

/* Idle connections must not lock others out, so the one longest idle gives way. */
static void make_room(bc_server *server)
{
    client *idlest = NULL;
    for (client *peer = LIST_FIRST(&server->clients); peer; peer = LIST_NEXT(peer, link))
        if (peer->holds == 1 && (!idlest || peer->active_ms <= idlest->active_ms))
            idlest = peer;
    if (idlest)
        drop(idlest);
}

static void on_connection(uv_stream_t *listener, int status)
{
    bc_server *server = listener->data;
    if (status < 0)
        return;
    client *peer = bc_alloc(1, sizeof *peer);
    *peer = (client){.server = server, .holds = 1, .active_ms = uv_now(listener->loop)};
    uv_pipe_init(listener->loop, &peer->pipe, 0);
    peer->pipe.data = peer;
    LIST_INSERT_HEAD(&server->clients, peer, link);
    server->count++;
    if (uv_accept(listener, stream_of(peer)) != 0)
        drop(peer);
    if (server->count > server->max_clients)
        make_room(server);
    serve(peer);
}

static int client_limit(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur > MAX_CLIENTS + OTHER_DESCRIPTORS)
        return MAX_CLIENTS;
    return BC_MAX((int)files.rlim_cur - OTHER_DESCRIPTORS, 1);
}

bc_server *bc_server_start(uv_loop_t *loop, int fd, bc_call_handler *handler, void *context,
                           bc_error *error)
{
    bc_server *server = bc_alloc(1, sizeof *server);
    server->handler = handler;
    server->context = context;
    server->max_clients = client_limit();
    uv_pipe_init(loop, &server->listener, 0);
    server->listener.data = server;
    int code = uv_pipe_open(&server->listener, fd);
    if (code != 0)
        close(fd);
    else
        code = uv_listen((uv_stream_t *)&server->listener, SOMAXCONN, on_connection);
    if (code == 0)
        return server;
    bc_error_set(error, BC_FAILED, "cannot listen: %s", uv_strerror(code));
    bc_server_stop(server);
    bc_server_free(server);
    return NULL;
}

/* An end of input may be a client that has only finished asking. A hang-up is one that has left. */
static bool has_hung_up(client *peer)
{
    struct pollfd probe = {0};
    return peer->ended && uv_fileno((uv_handle_t *)&peer->pipe, &probe.fd) == 0 &&
           poll(&probe, 1, 0) > 0;
}

void bc_server_sweep(bc_server *server)
{
    uint64_t now_ms = uv_now(server->listener.loop);
    for (client *peer = LIST_FIRST(&server->clients), *next = NULL; peer; peer = next) {
        next = LIST_NEXT(peer, link);
        if (unsent_to(peer) != peer->unsent)
            peer->active_ms = now_ms;
        peer->unsent = unsent_to(peer);
        if (has_hung_up(peer) || (peer->unsent && now_ms - peer->active_ms > STALL_MS))
            drop(peer);
    }
}

void bc_server_stop(bc_server *server)
{
    server->stopped = true;
    uv_close((uv_handle_t *)&server->listener, NULL);
}

/* Closing a connection cancels what is still to be written to it. */
static void drain(bc_server *server)
{
    enum { PAUSE_MS = 10 };
    uv_loop_t *loop = server->listener.loop;
    uv_update_time(loop);
    for (uint64_t end_ms = uv_now(loop) + DRAIN_MS;
         server->unsent_bytes && uv_now(loop) < end_ms;) {
        poll(&(struct pollfd){uv_backend_fd(loop), POLLIN, 0}, 1, PAUSE_MS);
        uv_run(loop, UV_RUN_NOWAIT);
    }
}

void bc_server_free(bc_server *server)
{
    drain(server);
    while (!LIST_EMPTY(&server->clients))
        drop(LIST_FIRST(&server->clients));
    uv_run(server->listener.loop, UV_RUN_NOWAIT);
    free(server);
}
