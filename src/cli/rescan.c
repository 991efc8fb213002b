#include "cli/cli.h"

#include "base/log.h"
#include "daemon/client.h"

static bool run(const bc_cli *cli, bc_error *error)
{
    json_t *result = NULL;
    bool ok = bc_client_call(bc_cli_socket(cli), "rescan", NULL, &result, error);
    json_decref(result);
    if (ok)
        bc_log(BC_LOG_INFO, "the daemon is reading its inbox; see `bedcast status`");
    return ok;
}

const bc_command bc_command_rescan = {
    .name = "rescan",
    .summary = "have the daemon read its inbox now, and retry whatever has failed",
    .details = "It does not wait for the work. Without --socket, it uses daemon.socket.\n",
    .examples = "bedcast rescan --socket beds.sock\n",
    .takes_socket = true,
    .run = run,
};
