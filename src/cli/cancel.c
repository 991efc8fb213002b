#include "cli/cli.h"

#include "base/log.h"
#include "daemon/client.h"

static bool run(const bc_cli *cli, bc_error *error)
{
    int64_t job = 0;
    if (!bc_cli_integer(cli, "job", 1, INT64_MAX, &job, error))
        return false;
    if (!job == !bc_cli_value(cli, "all"))
        return bc_fail(error, BC_USAGE, "cancel needs either --job N or --all");
    json_t *params =
        job ? json_pack("{s:I}", "job", (json_int_t)job) : json_pack("{s:b}", "all", true);
    json_t *result = NULL;
    bool ok = bc_client_call(bc_cli_socket(cli), "cancel", params, &result, error);
    size_t count = json_array_size(json_object_get(result, "cancelled"));
    json_decref(result);
    if (ok && job && count == 0)
        return bc_fail(error, BC_FAILED, "job %lld is not running or waiting", (long long)job);
    if (ok)
        bc_log(BC_LOG_INFO, "cancelled %zu job%s", count, count == 1 ? "" : "s");
    return ok;
}

const bc_command bc_command_cancel = {
    .name = "cancel",
    .summary = "stop forecasts that clients asked the daemon for",
    .details = "`bedcast status --socket PATH` lists the jobs. Runs that a job has stored already\n"
               "are kept. Without --socket, it uses daemon.socket.\n",
    .examples = "bedcast cancel --socket beds.sock --job 7\n"
                "bedcast cancel --socket beds.sock --all\n",
    .options =
        (const bc_option[]){
            {"job", "N", "this job"},
            {"all", NULL, "every job that is running or waiting"},
            {0},
        },
    .takes_socket = true,
    .run = run,
};
