#include "cli/cli.h"

static bool run(const bc_cli *cli, bc_error *error)
{
    (void)cli;
    (void)error;
    bc_settings_print_help(stdout);
    return true;
}

const bc_command bc_command_settings = {
    .name = "settings",
    .summary = "list every setting with its default, as a config file to edit",
    .details = "With --config, it first checks that file.\n",
    .examples = "bedcast settings > bedcast.ini\n"
                "bedcast settings --config bedcast.ini > /dev/null\n",
    .run = run,
};
