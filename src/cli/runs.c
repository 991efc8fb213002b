#include "cli/cli.h"

#include "daemon/client.h"
#include "jobs/status.h"

static bool run(const bc_cli *cli, bc_error *error)
{
    bc_run_listing filter = {bc_cli_value(cli, "site"), bc_cli_value(cli, "scenario"),
                             BC_RUNS_DEFAULT_LIMIT};
    int64_t run_id = 0;
    if (!bc_cli_integer(cli, "limit", 1, BC_RUNS_MAX_LIMIT, &filter.limit, error) ||
        !bc_cli_integer(cli, "run", 1, INT64_MAX, &run_id, error))
        return false;
    const char *socket = bc_cli_value(cli, "socket");
    if (socket) {
        json_t *params =
            json_pack("{s:o, s:o, s:I, s:o}", "site", bc_json_text(filter.site), "scenario",
                      bc_json_text(filter.scenario), "limit", (json_int_t)filter.limit, "run_id",
                      run_id ? json_integer(run_id) : json_null());
        return bc_client_print(socket, "runs", params, cli->format, error);
    }
    bc_store *store = bc_cli_open_store(cli, BC_STORE_READ, error);
    bool ok = store && bc_job_runs(store, run_id, &filter, cli->format, stdout, error);
    bc_store_close(store);
    return ok;
}

const bc_command bc_command_runs = {
    .name = "runs",
    .summary = "list the stored runs, newest first, or print one again",
    .examples = "bedcast runs --db beds.db --site North --scenario baseline\n"
                "bedcast runs --socket beds.sock --run 12 --format csv\n",
    .options =
        (const bc_option[]){
            {"site", "NAME", "only this site or group"},
            {"scenario", "NAME", "only this scenario, which may be baseline"},
            {"limit", "N", "how many to list (default: 20)"},
            {"run", "ID", "print this run, as `forecast` did"},
            {0},
        },
    .takes_socket = true,
    .run = run,
};
