#include "hospital/resources.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char prefix[] = "resources.";

static bool read_quantity(const char *word, double *number)
{
    return bc_text_number(word, number) && *number >= 1e-3 && *number <= 1e6;
}

static bool read_measure(const char *word, bc_measure *measure)
{
    for (*measure = 0; *measure < BC_MEASURES; ++*measure)
        if (strcasecmp(word, bc_measure_names[*measure]) == 0)
            return true;
    return false;
}

static bool read_ratio(const char *value, bc_resource *resource)
{
    bc_strings words = bc_strings_split(value, ' ');
    bool ok = (words.count == 3 || words.count == 4) &&
              read_quantity(words.items[0], &resource->amount) &&
              strcasecmp(words.items[1], "per") == 0 &&
              (words.count == 3 || read_quantity(words.items[2], &resource->per)) &&
              read_measure(words.items[words.count - 1], &resource->measure);
    bc_strings_free(&words);
    return ok;
}

bool bc_resource_parse(const char *key, const char *value, bc_resource *resource, bc_error *error)
{
    const char *name = key + strlen(prefix);
    *resource = (bc_resource){.per = 1};
    if (strlen(name) >= sizeof resource->name || strchr(name, '='))
        return bc_fail(error, BC_USAGE, "a resource's name has at most %d bytes, and no '='",
                       BC_RESOURCE_NAME_SIZE - 1);
    snprintf(resource->name, sizeof resource->name, "%s", name);
    if (read_ratio(value, resource))
        return true;
    if (strchr(value, '+'))
        return bc_fail(error, BC_USAGE,
                       "a resource follows one measure, because percentiles do not add up; "
                       "make one resource of each part of '%s'",
                       value);
    return bc_fail(error, BC_USAGE,
                   "'%s' is not a ratio such as '1 per 6 ward' or '0.7 per icu', with numbers from "
                   "0.001 to 1000000 and one of: ward, icu, total, admissions, discharges, deaths, "
                   "waiting_ward, waiting_icu, diverted_ward, diverted_icu",
                   value);
}

static bool is_forecast(const bc_run *run, bc_measure measure)
{
    return measure <= BC_MEASURE_ICU ? bc_unit_is_forecast(run, (bc_class)measure)
                                     : run->result.bands[measure] != NULL;
}

static const char *what_it_takes(bc_measure measure)
{
    return measure <= BC_MEASURE_ICU      ? "counts of that unit"
           : measure <= BC_MEASURE_DEATHS ? "patients' outcomes"
                                          : "beds.limit = on";
}

/* Those whose measure the run forecast, or else the others. */
static bc_resource *resources_of(const bc_run *run, bool forecast, int *count)
{
    bc_resource *resources = NULL, resource;
    bc_strings lines = bc_run_settings(run);
    bc_error ignored; /* each value was checked when it was set */
    *count = 0;
    for (int i = 0; i < lines.count; i++) {
        char *value = lines.items[i], *key = strsep(&value, "=");
        if (value && strncmp(key, prefix, strlen(prefix)) == 0 &&
            bc_resource_parse(bc_text_trim(key), value, &resource, &ignored) &&
            is_forecast(run, resource.measure) == forecast)
            *BC_APPEND(resources, *count) = resource;
    }
    bc_strings_free(&lines);
    return resources;
}

bc_resource *bc_run_resources(const bc_run *run, int *count)
{
    return resources_of(run, true, count);
}

void bc_run_warn_of_resources(bc_run *run)
{
    int count = 0;
    bc_resource *idle = resources_of(run, false, &count);
    for (int i = 0; i < count; i++)
        bc_strings_add(&run->findings.warnings,
                       "resources.%s is left out: the run has no %s (that takes %s)", idle[i].name,
                       bc_measure_names[idle[i].measure], what_it_takes(idle[i].measure));
    free(idle);
}

/* Not ceil(), for which 30 patients at 0.1 each would need 4. The view forecast_resources does the
 * same sums in the same order. */
static double whole_items(const bc_resource *resource, double measure)
{
    return floor(measure * resource->amount / resource->per + 0.999999);
}

bc_band bc_resource_need(const bc_resource *resource, bc_band measure)
{
    double hundredths = bc_mean_hundredths(measure.mean) * resource->amount / resource->per;
    return (bc_band){whole_items(resource, measure.p5), whole_items(resource, measure.p50),
                     whole_items(resource, measure.p95), floor(hundredths + 0.5) / 100};
}
