#include "hospital/areas.h"

#include <math.h>
#include <string.h>

const char *const bc_breakdown_names[] = {"class", "unit", "stream"};

bool bc_breakdown_parse(const char *text, bc_breakdown *by, bc_error *error)
{
    for (*by = 0; *by < BC_BREAKDOWNS; ++*by)
        if (!text || strcasecmp(text, bc_breakdown_names[*by]) == 0)
            return true;
    return bc_fail(error, BC_USAGE, "rows can be by unit, stream or class, not by '%s'", text);
}

bc_area bc_class_area(const bc_run *run, bc_class class)
{
    const bc_result *result = &run->result;
    return (bc_area){.run = run,
                     .name = bc_class_names[class],
                     .class = class,
                     .number = (int)class + 1,
                     .bands = result->bands[class],
                     .percentiles = result->percentiles[class],
                     .risk = (bc_risk *)&result->risk[class],
                     .flows = result->flows[class],
                     .outliers = class == BC_TOTAL ? result->outliers : NULL,
                     .room = result->room[class]};
}

static bc_area named_area(const bc_run *run, int index)
{
    bc_unit_result *unit = &run->result.units[index];
    return (bc_area){.run = run,
                     .name = unit->name,
                     .class = unit->class,
                     .is_named = true,
                     .number = index + 1,
                     .bands = unit->bands,
                     .percentiles = unit->percentiles,
                     .risk = &unit->risk,
                     .flows = unit->flows,
                     .outliers = unit->outliers,
                     .room = unit->room};
}

static bc_area stream_area(const bc_run *run, int index)
{
    const bc_stream_result *stream = &run->result.streams[index / (BC_TOTAL + 1)];
    bc_class class = (bc_class)(index % (BC_TOTAL + 1));
    return (bc_area){.run = run,
                     .name = bc_class_names[class],
                     .stream = stream->name,
                     .class = class,
                     .number = index + 1,
                     .bands = stream->bands[class],
                     .flows = class == BC_TOTAL ? stream->flows : (bc_flows){0}};
}

bool bc_next_area(const bc_run *run, bc_breakdown by, bc_area *area)
{
    int index = area->number;
    if (by == BC_BY_STREAM) {
        if (index >= run->result.stream_count * (BC_TOTAL + 1))
            return false;
        *area = stream_area(run, index);
    } else if (by == BC_BY_UNIT && run->result.unit_count) {
        if (index >= run->result.unit_count)
            return false;
        *area = named_area(run, index);
    } else {
        while (by == BC_BY_UNIT && index < BC_CLASSES && !bc_unit_is_forecast(run, (bc_class)index))
            index++;
        if (index >= (by == BC_BY_UNIT ? BC_CLASSES : BC_TOTAL + 1))
            return false;
        *area = bc_class_area(run, (bc_class)index);
    }
    return true;
}

bool bc_next_class(const bc_run *run, bc_area *area)
{
    return bc_next_area(run, BC_BY_CLASS, area) && area->class != BC_TOTAL;
}

bool bc_find_area(const bc_run *run, const bc_area *like, bc_area *found)
{
    bc_breakdown by = like->stream ? BC_BY_STREAM : like->is_named ? BC_BY_UNIT : BC_BY_CLASS;
    for (*found = (bc_area){0}; bc_next_area(run, by, found);)
        if (found->is_named == like->is_named && strcmp(found->name, like->name) == 0 &&
            (!like->stream || strcmp(found->stream, like->stream) == 0))
            return true;
    return false;
}

bool bc_area_is_forecast(const bc_area *area)
{
    return area->is_named || area->stream || bc_unit_is_forecast(area->run, area->class);
}

bool bc_area_is_in_use(const bc_area *area)
{
    enum { PAST_DAYS = 28 };
    bool any = !area->is_named && bc_area_is_forecast(area);
    for (int day = -PAST_DAYS; !any && day <= area->run->result.horizon_days; day++)
        any = day <= 0 ? bc_area_observed(area, day) > 0
                       : area->bands[day].p95 > 0 ||
                             (area->flows.admissions && area->flows.admissions[day].p95 > 0);
    return any;
}

bc_trace *bc_area_trace(const bc_area *area)
{
    const char *prefix = area->stream ? "stream." : area->is_named ? "unit." : "";
    const char *name = area->stream ? area->stream : area->name;
    const bc_findings *findings = &area->run->findings;
    if (area->stream && area->class != BC_TOTAL)
        return NULL;
    for (bc_trace *trace = findings->traces; trace < findings->traces + findings->trace_count;
         trace++)
        if (strncmp(trace->name, prefix, strlen(prefix)) == 0 &&
            strcmp(trace->name + strlen(prefix), name) == 0)
            return trace;
    return NULL;
}

double *bc_trace_at(const bc_trace *trace, int x)
{
    if (!trace || x < trace->first_x || x - trace->first_x >= trace->count)
        return NULL;
    return &trace->observed[x - trace->first_x];
}

static double traced(const bc_area *area, int day)
{
    const double *count = bc_trace_at(bc_area_trace(area), day);
    return count ? *count : NAN;
}

double bc_area_observed(const bc_area *area, int day)
{
    if (day >= 0)
        return day == 0 ? area->bands[0].p50 : NAN;
    if (area->class != BC_TOTAL || area->stream)
        return traced(area, day);
    double sum = 0;
    for (bc_class class = 0; class < BC_TOTAL; class ++) {
        bc_area part = bc_class_area(area->run, class);
        sum += bc_area_is_forecast(&part) ? traced(&part, day) : 0;
    }
    return sum;
}

double bc_area_risk(const bc_area *area)
{
    if (!area->risk || !bc_area_is_forecast(area))
        return NAN;
    return bc_chance_millionths(area->risk->days[area->run->result.horizon_days].p_over_by) / 1e6;
}

bool bc_area_has_beds(const bc_area *area)
{
    return !isnan(bc_area_risk(area));
}

bool bc_area_is_over(const bc_area *area)
{
    return area->risk && area->bands[0].p50 > area->risk->days[0].beds;
}
