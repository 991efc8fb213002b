#include "hospital/run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *const bc_stay_model_names[] = {NULL, "parametric", "multistate"};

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

bc_day bc_run_last_census_day(const bc_run *run)
{
    int last = INT32_MIN;
    for (int unit = 0; unit < BC_CLASSES; unit++) {
        const bc_trace *trace = bc_findings_trace(&run->findings, bc_class_names[unit]);
        for (int i = 0; trace && i < trace->count; i++)
            last = isnan(trace->observed[i]) ? last : BC_MAX(last, trace->first_x + i);
    }
    return run->as_of + (last == INT32_MIN ? 0 : last);
}

bool bc_run_is_stale(const bc_run *run, bc_day today)
{
    return run->stale || today - run->as_of > run->stale_days;
}

bool bc_unit_is_forecast(const bc_run *run, bc_class unit)
{
    const bc_trace *trace = bc_findings_trace(&run->findings, bc_class_names[unit]);
    /* A peak that is withheld is NAN, and was not 0. */
    bool any = !trace || run->result.risk[unit].peak.p95 != 0;
    for (int i = 0; !any && i < trace->count; i++)
        any = !isnan(trace->observed[i]);
    return any;
}

void bc_run_clear_unknown_risks(bc_run *run)
{
    for (bc_class unit = 0; unit <= BC_TOTAL; unit++) {
        /* A count of all beds is taken as the ward's, so the total stands or falls with that. */
        if (bc_unit_is_forecast(run, unit == BC_TOTAL ? BC_WARD : unit))
            continue;
        bc_risk *risk = &run->result.risk[unit];
        risk->first_day_over = -1;
        for (int day = 0; day <= run->result.horizon_days; day++)
            risk->days[day].beds = risk->days[day].p_over_on = risk->days[day].p_over_by = NAN;
    }
}

/* The index of the line that sets the key at the start of `key`, or -1. */
static int find_key(const bc_strings *lines, const char *key)
{
    const char *sign = strstr(key, " = ");
    size_t length = sign ? (size_t)(sign - key) : strlen(key);
    for (int i = 0; i < lines->count; i++)
        if (strncasecmp(lines->items[i], key, length) == 0 &&
            strncmp(lines->items[i] + length, " = ", 3) == 0)
            return i;
    return -1;
}

bc_strings bc_run_settings(const bc_run *run)
{
    bc_strings stored = bc_strings_split(run->settings, '\n'), lines = {0};
    char *prefix = bc_format("group.%s.", run->site);
    for (int i = 0; i < stored.count; i++) {
        bool own = run->is_group && strncmp(stored.items[i], prefix, strlen(prefix)) == 0;
        const char *line = stored.items[i] + (own ? strlen(prefix) : 0);
        int general = own ? find_key(&lines, line) : -1;
        if (general < 0) {
            bc_strings_add(&lines, "%s", line);
        } else {
            free(lines.items[general]);
            lines.items[general] = bc_strdup(line);
        }
    }
    free(prefix);
    bc_strings_free(&stored);
    return lines;
}

const char *bc_setting_line_split(char *line)
{
    char *sign = strstr(line, " = "); /* a site's name may hold a bare = */
    if (!sign)
        return "";
    *sign = '\0';
    char *value = sign + 3, *end = value;
    if (*value != '"')
        return value;
    for (const char *next = value + 1; *next && (*next != '"' || *++next); next++)
        *end++ = *next;
    *end = '\0';
    return value;
}

char *bc_run_setting(const bc_run *run, const char *key)
{
    bc_strings lines = bc_run_settings(run);
    int found = find_key(&lines, key);
    char *value = found < 0 ? NULL : bc_strdup(bc_setting_line_split(lines.items[found]));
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
