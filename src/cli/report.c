#include "cli/choice.h"

#include <string.h>

static bool run(const bc_cli *cli, bc_error *error)
{
    const char *path = bc_cli_value(cli, "out");
    /* The extension also keeps a slip of the hand from replacing the database. */
    if (!path || !(bc_cli_has_extension(path, ".html") || bc_cli_has_extension(path, ".htm") ||
                   strcmp(path, "-") == 0))
        return bc_fail(error, BC_USAGE,
                       "report needs --out FILE.html; `bedcast export` writes other formats");
    bc_export_request request = {
        .choice.filter.with_baseline = true, .form = BC_EXPORT_PAGE, .path = path};
    return bc_cli_export(cli, &request, error);
}

const bc_command bc_command_report = {
    .name = "report",
    .summary = "write stored forecasts as one page, to read, print or mail",
    .details = "The page needs no network. It shows each site's newest baseline with its\n"
               "scenarios; several sites get an overview, sorted by risk. To get the chance of\n"
               "running out, set beds.ward and beds.icu when you run `bedcast forecast`.\n",
    .examples = "bedcast report --out forecast.html\n"
                "bedcast report --site North --as-of 2020-04-10 --out north.html\n",
    .options =
        (const bc_option[]){
            {"out", "FILE.html", "the page to write; - is standard output"},
            {"scenario", "NAME", "only this scenario beside the baseline"},
            BC_CHOICE_OPTIONS,
            {0},
        },
    .run = run,
};
