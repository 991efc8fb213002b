#include "cli/cli.h"

#include "daemon/client.h"

static bool run(const bc_cli *cli, bc_error *error)
{
    return bc_client_print(bc_cli_socket(cli), "reload", NULL, cli->format, error);
}

const bc_command bc_command_reload = {
    .name = "reload",
    .summary = "have the daemon read its settings again, and fail if it refuses them",
    .details = "`systemctl reload bedcast` runs this. Only root and the daemon's own account may.\n"
               "Without --socket, it uses daemon.socket.\n",
    .examples = "bedcast reload --socket beds.sock\n",
    .takes_socket = true,
    .run = run,
};
