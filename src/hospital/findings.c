#include "hospital/findings.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bc_parameter *bc_findings_add(bc_findings *findings, const char *part, const char *name,
                              double value, const char *source)
{
    bc_parameter *parameter = BC_APPEND(findings->parameters, findings->parameter_count);
    *parameter = (bc_parameter){.part = bc_strdup(part),
                                .name = bc_strdup(name),
                                .value = value,
                                .low = NAN,
                                .high = NAN,
                                .count = NAN,
                                .source = bc_strdup(source),
                                .detail = bc_strdup("")};
    return parameter;
}

void bc_parameter_describe(bc_parameter *parameter, const char *format, ...)
{
    char text[512];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    free(parameter->detail);
    parameter->detail = bc_strdup(text);
}

bc_trace *bc_findings_add_trace(bc_findings *findings, const char *name, int first_x, int count)
{
    bc_trace *trace = BC_APPEND(findings->traces, findings->trace_count);
    *trace = (bc_trace){bc_strdup(name), first_x, count, bc_alloc((size_t)count, sizeof(double)),
                        bc_alloc((size_t)count, sizeof(double))};
    for (int i = 0; i < count; i++)
        trace->observed[i] = trace->fitted[i] = NAN;
    return trace;
}

void bc_findings_take(bc_findings *findings, bc_findings *more)
{
    for (int i = 0; i < more->parameter_count; i++)
        *BC_APPEND(findings->parameters, findings->parameter_count) = more->parameters[i];
    for (int i = 0; i < more->trace_count; i++)
        *BC_APPEND(findings->traces, findings->trace_count) = more->traces[i];
    for (int i = 0; i < more->warnings.count; i++)
        bc_strings_add(&findings->warnings, "%s", more->warnings.items[i]);
    more->parameter_count = more->trace_count = 0;
    bc_findings_free(more);
    *more = (bc_findings){0};
}

bc_findings bc_findings_copy(const bc_findings *findings)
{
    bc_findings copy = {0};
    for (int i = 0; i < findings->parameter_count; i++) {
        bc_parameter *own = BC_APPEND(copy.parameters, copy.parameter_count);
        *own = findings->parameters[i];
        char **texts[] = {&own->part, &own->name, &own->source, &own->detail};
        for (size_t k = 0; k < BC_COUNT(texts); k++)
            *texts[k] = bc_strdup(*texts[k]);
    }
    for (int i = 0; i < findings->trace_count; i++) {
        const bc_trace *trace = &findings->traces[i];
        bc_trace *own = bc_findings_add_trace(&copy, trace->name, trace->first_x, trace->count);
        memcpy(own->observed, trace->observed, (size_t)trace->count * sizeof *trace->observed);
        memcpy(own->fitted, trace->fitted, (size_t)trace->count * sizeof *trace->fitted);
    }
    for (int i = 0; i < findings->warnings.count; i++)
        bc_strings_add(&copy.warnings, "%s", findings->warnings.items[i]);
    return copy;
}

const bc_parameter *bc_findings_parameter(const bc_findings *findings, const char *part,
                                          const char *name)
{
    for (int i = 0; i < findings->parameter_count; i++) {
        const bc_parameter *parameter = &findings->parameters[i];
        if (strcmp(parameter->part, part) == 0 && strcmp(parameter->name, name) == 0)
            return parameter;
    }
    return NULL;
}

const bc_trace *bc_findings_trace(const bc_findings *findings, const char *name)
{
    for (int i = 0; i < findings->trace_count; i++)
        if (strcmp(findings->traces[i].name, name) == 0)
            return &findings->traces[i];
    return NULL;
}

void bc_findings_free(bc_findings *findings)
{
    for (int i = 0; i < findings->parameter_count; i++) {
        bc_parameter *parameter = &findings->parameters[i];
        free(parameter->part);
        free(parameter->name);
        free(parameter->source);
        free(parameter->detail);
    }
    for (int i = 0; i < findings->trace_count; i++) {
        free(findings->traces[i].name);
        free(findings->traces[i].observed);
        free(findings->traces[i].fitted);
    }
    free(findings->parameters);
    free(findings->traces);
    bc_strings_free(&findings->warnings);
    *findings = (bc_findings){0};
}
