#include "cli/choice.h"

#include <stdlib.h>

static bool run(const bc_cli *cli, bc_error *error)
{
    bc_run_choice choice = {.filter.with_baseline = true};
    bc_breakdown by = BC_BY_CLASS;
    if (!bc_breakdown_parse(bc_cli_value(cli, "by"), &by, error))
        return false;
    bc_store *store =
        bc_cli_choice(cli, &choice, error) ? bc_cli_open_store(cli, BC_STORE_READ, error) : NULL;
    bool ok = store && bc_job_compare(store, &choice, by, cli->format, stdout, error);
    bc_store_close(store);
    free(choice.ids);
    return ok;
}

const bc_command bc_command_compare = {
    .name = "compare",
    .summary = "show how stored scenarios differ from their baseline",
    .details = "Scenarios come from [scenario NAME] sections of the config file, or from\n"
               "`bedcast forecast --scenario NAME --set ...`. With --run, the first run stands in\n"
               "for the baseline.\n",
    .examples = "bedcast forecast\n"
                "bedcast forecast --scenario surge --set arrivals.factor=1.5\n"
                "bedcast compare\n"
                "bedcast compare --run 12 --run 15 --format csv\n",
    .options =
        (const bc_option[]){
            {"scenario", "NAME", "only this scenario"},
            BC_BY_OPTION,
            BC_CHOICE_OPTIONS,
            {0},
        },
    .run = run,
};
