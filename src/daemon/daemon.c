/* Starting, the heartbeat, signals, and stopping. */
#include "daemon/state.h"

#include "base/clock.h"
#include "base/log.h"
#include "daemon/socket.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

static const int signal_numbers[] = {SIGTERM, SIGINT, SIGHUP};

typedef struct {
    bc_daemon daemon;
    uv_timer_t heartbeat, watchdog;
    uv_signal_t signals[BC_COUNT(signal_numbers)];
    bc_task pass;
    bool reconfigure; /* the chores have yet to hear of new settings */
    int lock;         /* the database's file, or -1 */
    bool owns_socket;
} process;

static void do_pass(void *context)
{
    bc_chores_pass(((process *)context)->daemon.chores);
}

static void pass_done(void *context)
{
    (void)context;
}

/* Asking the wall clock at each beat, rather than setting a timer for the night, is proof against
 * changes of the clock and against suspension. */
static void on_heartbeat(uv_timer_t *timer)
{
    process *self = timer->data;
    bc_daemon *daemon = &self->daemon;
    if (daemon->server)
        bc_server_sweep(daemon->server);
    bc_reruns_sweep(daemon);
    if (daemon->working.running)
        return;
    if (self->reconfigure)
        bc_chores_configure(daemon->chores, daemon->settings);
    self->reconfigure = false;
    bc_lane_submit(&daemon->working, &self->pass);
}

static void start_heartbeat(process *self)
{
    enum { SLOWEST_MS = 250 };
    double settle_ms = 1000 * bc_settings_number(self->daemon.settings, "daemon.settle_seconds");
    self->reconfigure = true;
    uv_timer_start(&self->heartbeat, on_heartbeat, 0, (uint64_t)fmin(settle_ms, SLOWEST_MS));
}

static void on_watchdog(uv_timer_t *timer)
{
    (void)timer;
    sd_notify(0, "WATCHDOG=1");
}

static void warn_if_changed(const process *self, const bc_settings *fresh, const char *key)
{
    if (bc_setting_differs(self->daemon.options->settings, fresh, key))
        bc_log(BC_LOG_WARNING, "a change of %s takes a restart", key);
}

static void reload(process *self)
{
    bc_daemon *daemon = &self->daemon;
    const bc_daemon_options *options = daemon->options;
    bc_error error;
    sd_notify(0, "RELOADING=1");
    bc_settings *fresh = options->reload(options->context, &error);
    bool ok = fresh && bc_chores_prepare(fresh, options->database, &error);
    if (ok) {
        warn_if_changed(self, fresh, "database.path");
        warn_if_changed(self, fresh, "daemon.socket");
        bc_settings_free(daemon->settings);
        daemon->settings = fresh;
        start_heartbeat(self);
        bc_log(BC_LOG_INFO, "reloaded the settings");
    } else {
        bc_settings_free(fresh);
        bc_error_prefix(&error, "keeping the old settings");
    }
    bc_troubles_report(daemon->chores->troubles, BC_STEP_RELOAD, ok ? NULL : &error);
    sd_notify(0, "READY=1");
}

static void on_signal(uv_signal_t *handle, int number)
{
    process *self = handle->data;
    if (self->daemon.stopping)
        return;
    if (number == SIGHUP) {
        reload(self);
        return;
    }
    self->daemon.stopping = true;
    uv_stop(handle->loop);
}

static void start_loop(process *self)
{
    bc_daemon *daemon = &self->daemon;
    bc_lane_init(&daemon->reading, &daemon->loop);
    bc_lane_init(&daemon->forecasting, &daemon->loop);
    bc_lane_init(&daemon->working, &daemon->loop);
    TAILQ_INIT(&daemon->reruns);
    self->pass = (bc_task){do_pass, pass_done, .context = self};
    uv_timer_init(&daemon->loop, &self->heartbeat);
    uv_timer_init(&daemon->loop, &self->watchdog);
    self->heartbeat.data = self;
    uint64_t microseconds = 0;
    if (sd_watchdog_enabled(0, &microseconds) > 0)
        uv_timer_start(&self->watchdog, on_watchdog, 0, BC_MAX(microseconds / 3000, 1));
    for (size_t i = 0; i < BC_COUNT(signal_numbers); i++) {
        uv_signal_init(&daemon->loop, &self->signals[i]);
        self->signals[i].data = self;
        uv_signal_start(&self->signals[i], on_signal, signal_numbers[i]);
    }
}

/* On the file itself, so that no other path to it gets round the lock. flock is apart from the
 * locks that SQLite takes, but closing the file would drop those: it is closed last of all. */
static bool lock_database(process *self, bc_error *error)
{
    const char *path = self->daemon.options->database;
    self->lock = open(path, O_RDONLY | O_CLOEXEC);
    if (self->lock >= 0 && flock(self->lock, LOCK_EX | LOCK_NB) == 0)
        return true;
    if (errno == EWOULDBLOCK)
        return bc_fail(error, BC_FAILED, "another daemon is already running on %s", path);
    return bc_fail(error, BC_FAILED, "cannot lock %s: %s", path, strerror(errno));
}

static bool open_database(process *self, bc_error *error)
{
    bc_daemon *daemon = &self->daemon;
    const char *path = daemon->options->database;
    return (daemon->forecaster = bc_store_open(path, BC_STORE_CREATE, error)) &&
           lock_database(self, error) &&
           (daemon->reader = bc_store_open(path, BC_STORE_READ, error)) &&
           (daemon->chores = bc_chores_open(path, &daemon->stopping, error));
}

static bool open_socket(process *self, bc_error *error)
{
    bc_daemon *daemon = &self->daemon;
    int passed = sd_listen_fds(true), fd = SD_LISTEN_FDS_START;
    if (passed > 1 || (passed == 1 && sd_is_socket_unix(fd, SOCK_STREAM, 1, NULL, 0) <= 0))
        return bc_fail(error, BC_USAGE, "systemd must pass one listening Unix stream socket");
    if (passed < 1 && !daemon->options->socket)
        return true;
    if (passed < 1 && (fd = bc_socket_listen(daemon->options->socket, error)) < 0)
        return false;
    self->owns_socket = passed < 1;
    daemon->server = bc_server_start(&daemon->loop, fd, bc_methods_handle, daemon, error);
    return daemon->server != NULL;
}

static void announce(const process *self)
{
    const bc_daemon *daemon = &self->daemon;
    const char *inbox = bc_settings_text(daemon->settings, "daemon.inbox");
    const char *passed = daemon->server ? "from systemd" : "none";
    bc_log(BC_LOG_INFO,
           "version " BC_VERSION " is ready: database %s, inbox %s, socket %s, schedule %s",
           daemon->options->database, inbox ? inbox : "none",
           self->owns_socket ? daemon->options->socket : passed,
           bc_settings_text(daemon->settings, "daemon.schedule"));
    sd_notify(0, "READY=1");
}

static void close_handle(uv_handle_t *handle, void *unused)
{
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

/* Work in hand is cancelled or finished, and every client that waits gets its answer. */
static void stop(process *self)
{
    bc_daemon *daemon = &self->daemon;
    daemon->stopping = true;
    uv_timer_stop(&self->heartbeat);
    if (self->owns_socket)
        unlink(daemon->options->socket);
    if (daemon->server)
        bc_server_stop(daemon->server);
    bc_reruns_sweep(daemon);
    while (daemon->reading.running || daemon->forecasting.running || daemon->working.running)
        uv_run(&daemon->loop, UV_RUN_ONCE);
    if (daemon->server)
        bc_server_free(daemon->server);

    bc_chores_close(daemon->chores);
    bc_store_close(daemon->reader);
    bc_store_close(daemon->forecaster);
    if (self->lock >= 0)
        close(self->lock);
    json_decref(daemon->drift.warnings);
    bc_settings_free(daemon->settings);
    uv_walk(&daemon->loop, close_handle, NULL);
    uv_run(&daemon->loop, UV_RUN_DEFAULT);
    uv_loop_close(&daemon->loop);
}

/* What must be settled before there are threads. */
static void prepare_process(void)
{
    signal(SIGPIPE, SIG_IGN); /* a client that has gone */
    signal(SIGIO, SIG_IGN);   /* a writer that broke our lease on a file in the inbox */
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is then an error, like a full disk */
    signal(SIGCHLD, SIG_DFL); /* if ignored, we could not learn how a command ended */
    setenv("UV_THREADPOOL_SIZE", "3", true); /* one for each lane */
    json_object_seed(0);
    tzset();
}

bool bc_daemon_run(const bc_daemon_options *options, bc_error *error)
{
    prepare_process();
    process self = {.daemon = {options, .started = bc_clock_now()}, .lock = -1};
    bc_daemon *daemon = &self.daemon;
    int code = uv_loop_init(&daemon->loop);
    if (code != 0)
        return bc_fail(error, BC_FAILED, "cannot start: %s", uv_strerror(code));
    daemon->settings = bc_settings_copy(options->settings);
    start_loop(&self);
    bool ok = open_database(&self, error) &&
              bc_chores_prepare(daemon->settings, options->database, error) &&
              open_socket(&self, error);
    if (ok) {
        start_heartbeat(&self);
        on_heartbeat(&self.heartbeat);
        announce(&self);
        uv_run(&daemon->loop, UV_RUN_DEFAULT);
        sd_notify(0, "STOPPING=1");
    }
    stop(&self);
    if (ok)
        bc_log(BC_LOG_INFO, "stopped");
    return ok;
}
