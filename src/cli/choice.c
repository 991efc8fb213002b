#include "cli/choice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool has_filter(const bc_cli *cli)
{
    return bc_cli_value(cli, "site") || bc_cli_value(cli, "scenario") || bc_cli_value(cli, "as-of");
}

bool bc_cli_has_choice(const bc_cli *cli)
{
    return has_filter(cli) || bc_cli_value(cli, "run");
}

static bool add_id(bc_run_choice *choice, const char *text, bc_error *error)
{
    double id = 0;
    if (!bc_text_number(text, &id) || id < 1 || id > 0x1p53 || id != floor(id))
        return bc_fail(error, BC_USAGE, "--run: '%s' is not a run's number", text);
    *BC_APPEND(choice->ids, choice->id_count) = (int64_t)id;
    return true;
}

bool bc_cli_choice(const bc_cli *cli, bc_run_choice *choice, bc_error *error)
{
    choice->filter.site = bc_cli_value(cli, "site");
    choice->filter.scenario = bc_cli_value(cli, "scenario");
    if (bc_cli_value(cli, "run") && has_filter(cli))
        return bc_fail(error, BC_USAGE, "--run cannot go with --site, --scenario or --as-of");
    bc_strings ids = bc_cli_values(cli, "run");
    bool ok = bc_cli_day(cli, "as-of", &choice->filter.as_of, error);
    for (int i = 0; ok && i < ids.count; i++)
        ok = add_id(choice, ids.items[i], error);
    bc_strings_free(&ids);
    return ok;
}

bool bc_cli_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

bool bc_cli_export(const bc_cli *cli, bc_export_request *request, bc_error *error)
{
    bc_store *store = bc_cli_choice(cli, &request->choice, error)
                          ? bc_cli_open_store(cli, BC_STORE_READ, error)
                          : NULL;
    bool ok = store && bc_job_export(store, cli->settings, request, error);
    bc_store_close(store);
    free(request->choice.ids);
    return ok;
}
