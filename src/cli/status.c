#include "cli/cli.h"

#include "daemon/client.h"
#include "jobs/status.h"
#include "report/status.h"

static json_t *read_status(const bc_cli *cli, bc_error *error)
{
    const char *socket = bc_cli_value(cli, "socket");
    json_t *status = NULL;
    if (socket) {
        if (bc_client_call(socket, "status", NULL, &status, error))
            return status;
        json_decref(status);
        return NULL;
    }
    bc_store *store = bc_cli_open_store(cli, BC_STORE_READ, error);
    bc_drift_cache cache = {0};
    status = store ? bc_job_status(store, cli->settings, 0, &cache, error) : NULL;
    json_decref(cache.warnings);
    bc_store_close(store);
    return status;
}

static bool run(const bc_cli *cli, bc_error *error)
{
    json_t *status = read_status(cli, error);
    if (!status)
        return false;
    bc_report_status(status, cli->format, stdout);
    const char *problem = json_string_value(json_array_get(json_object_get(status, "problems"), 0));
    /* CSV has no room for problems; the other formats have told of them already. */
    bool ok =
        !problem || bc_fail(error, BC_FAILED, "%s", cli->format == BC_FORMAT_CSV ? problem : "");
    json_decref(status);
    return ok;
}

const bc_command bc_command_status = {
    .name = "status",
    .summary = "how fresh the data is, the last runs and the last errors",
    .details =
        "For monitors, the exit status is 1 if there is a problem: a site's data or forecast is\n"
        "older than daemon.stale_days, no usable data has come, or the daemon's round failed or\n"
        "is overdue. With --socket it is also 1 if the daemon gives no answer in 8 seconds, or\n"
        "is stuck or failing at one of its steps.\n"
        "It warns, without failing, when recent forecasts have drifted from what followed.\n",
    .examples = "bedcast status --db beds.db\n"
                "bedcast status --socket beds.sock --format json\n",
    .takes_socket = true,
    .run = run,
};
