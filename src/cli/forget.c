#include "cli/cli.h"

#include "base/log.h"
#include "jobs/prune.h"
#include "store/forget.h"

static bool run(const bc_cli *cli, bc_error *error)
{
    const char *site = bc_cli_value(cli, "site");
    bool sure = bc_cli_value(cli, "yes");
    if (!site)
        return bc_fail(error, BC_USAGE, "forget needs --site NAME");
    bc_forgotten forgotten;
    bc_store *store = bc_cli_open_store(cli, BC_STORE_WRITE, error);
    bool ok = store && bc_store_forget(store, site, !sure, &forgotten, error);
    if (ok && sure)
        bc_job_scrub(store);
    bc_store_close(store);
    if (!ok)
        return false;

    bc_table *table = bc_table_new(sure ? "what,removed" : "what,would_remove");
    bc_table_text(table, "runs");
    bc_table_number(table, (double)forgotten.runs, 0);
    bc_table_text(table, "input rows");
    bc_table_number(table, (double)forgotten.input_rows, 0);
    bc_table_print(table, cli->format, stdout);
    bc_table_free(table);
    if (!sure)
        bc_log(BC_LOG_INFO, "nothing was removed; --yes would do it, for good");
    return true;
}

const bc_command bc_command_forget = {
    .name = "forget",
    .summary = "remove a site or a group, with all its data and runs",
    .details = "Without --yes it only counts. It cannot be undone, so take a backup first. Other\n"
               "sites' runs that drew on this one will no longer repeat exactly.\n",
    .examples = "bedcast forget --db beds.db --site default\n"
                "bedcast forget --db beds.db --site default --yes\n",
    .options =
        (const bc_option[]){
            {"site", "NAME", "the site or group"},
            {"yes", NULL, "remove it"},
            {0},
        },
    .run = run,
};
