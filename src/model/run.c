#include "model/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void bc_run_free(bc_run *run)
{
    free(run->site);
    free(run->scenario);
    free(run->version);
    free(run->settings);
    bc_findings_free(&run->findings);
    bc_result_free(&run->result);
    *run = (bc_run){0};
}

bool bc_run_is_baseline(const bc_run *run)
{
    return strcmp(run->scenario, BC_BASELINE) == 0;
}

bool bc_run_is_stale(const bc_run *run, bc_day today)
{
    return run->stale || today - run->as_of > run->stale_days;
}

char *bc_run_setting(const bc_run *run, const char *key)
{
    bc_strings lines = bc_strings_split(run->settings, '\n');
    size_t length = strlen(key);
    char *value = NULL;
    for (int i = 0; i < lines.count && !value; i++)
        if (strncmp(lines.items[i], key, length) == 0 &&
            strncmp(lines.items[i] + length, " = ", 3) == 0)
            value = bc_strdup(lines.items[i] + length + 3);
    bc_strings_free(&lines);
    return value;
}

double bc_mean_hundredths(double mean)
{
    return round(mean * 100);
}

double bc_chance_millionths(double chance)
{
    return round(chance * 1e6);
}
