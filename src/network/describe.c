#include "network/describe.h"

#include "network/follow.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bc_trace *add_trace(bc_findings *findings, const char *kind, const char *name,
                           const bc_snapshot *of, const double *series, int days_ahead)
{
    int past = BC_MIN(of->days, BC_TRACE_DAYS);
    char *full_name = bc_format("%s%s", kind, name);
    bc_trace *trace = bc_findings_add_trace(findings, full_name, 1 - past, past + days_ahead);
    free(full_name);
    memcpy(trace->observed, series + of->days - past, (size_t)past * sizeof *series);
    return trace;
}

static void add_whole_traces(const bc_snapshot *site, bc_site_fit *fit)
{
    int horizon = fit->fits[0].model.outlook.horizon_days;
    for (int c = 0; c < BC_CLASSES; c++)
        add_trace(&fit->findings, "", bc_class_names[c], site, site->series[c], 0);
    bc_trace *sum = add_trace(&fit->findings, "", "admissions", site,
                              site->series[BC_SERIES_ADMISSIONS], horizon);
    for (int i = 0; i < fit->part_count; i++) {
        const bc_trace *own = bc_findings_trace(&fit->fits[i].findings, "admissions");
        for (int t = 0; t < sum->count; t++) {
            int at = own ? sum->first_x + t - own->first_x : -1;
            sum->fitted[t] =
                (i ? sum->fitted[t] : 0) + (at >= 0 && at < own->count ? own->fitted[at] : NAN);
        }
    }
}

static void take_parameters(const bc_findings *own, const char *owner, const bc_part *of,
                            bc_findings *findings)
{
    for (const bc_parameter *p = own->parameters; p < own->parameters + own->parameter_count; p++) {
        bool of_unit = of->unit != BC_ANY_UNIT;
        if (of_unit && strcmp(p->part, "calendar") != 0)
            continue;
        if (of->network && (strcmp(p->part, "stays") == 0 || strcmp(p->part, "multistate") == 0 ||
                            strcmp(p->part, "casemix") == 0))
            continue;
        char *name = owner ? bc_format("%s.%s.%s", owner, p->part, p->name) : bc_strdup(p->name);
        bc_parameter *copy = bc_findings_add(findings,
                                             of_unit ? "units"
                                             : owner ? "streams"
                                                     : p->part,
                                             name, p->value, p->source);
        free(name);
        copy->low = p->low;
        copy->high = p->high;
        copy->count = p->count;
        bc_parameter_describe(copy, "%s", p->detail);
    }
}

static const char *name_of(const bc_site_fit *fit, int index)
{
    const bc_part *part = &fit->parts[index];
    if (part->unit != BC_ANY_UNIT)
        return fit->units[part->unit].name;
    return fit->streams.count ? fit->streams.items[part->stream] : NULL;
}

/* A warning that several parts give is given once, with their names unless all do. */
static void take_warning(bc_site_fit *fit, int first, const char *warning)
{
    bc_buffer names = {0};
    int count = 0;
    for (int i = 0; i < fit->part_count; i++) {
        if (bc_strings_find(&fit->fits[i].findings.warnings, warning) < 0)
            continue;
        if (i < first)
            return;
        bc_buffer_printf(&names, "%s%s", count++ ? ", " : "",
                         name_of(fit, i) ? name_of(fit, i) : "");
    }
    bool all = count == fit->part_count;
    bc_strings_add(&fit->findings.warnings, "%s%s%s", all ? "" : names.data, all ? "" : ": ",
                   warning);
    free(names.data);
}

static void describe_unit(bc_site_fit *fit, int unit)
{
    int days = BC_MIN(fit->fits[0].model.outlook.horizon_days, 4 * BC_WEEKDAYS);
    double admissions = 0, visits = 0, nights = 0;
    for (const bc_part *part = fit->parts; part < fit->parts + fit->part_count; part++) {
        double all = 1e-9;
        for (int day = 0; day < days && (part->network || part->unit == unit); day++) {
            double rate = part->model->outlook.central.admissions[day] / days;
            all += rate;
            admissions += rate * (part->network ? part->network->units[unit].admitted[day] : 1);
        }
        if (part->unit == unit) {
            visits = 1;
            nights = bc_law_mean(&part->model->stays.laws[BC_STAGE_WARD]);
        }
        for (int entry = 0; part->network && entry < BC_ENTRIES; entry++) {
            const bc_node *node = &part->network->units[unit].nodes[entry];
            visits += all * node->traffic;
            nights += node->traffic > 0 ? all * node->traffic * bc_node_mean_nights(node) : 0;
        }
    }
    const struct {
        const char *name, *detail;
        double value;
    } shown[] = {{"admissions", "expected a day", admissions},
                 {"mean_nights", "of a visit", visits > 0 ? nights / visits : NAN}};
    for (size_t i = 0; i < BC_COUNT(shown); i++) {
        char *name = bc_format("%s.%s", fit->units[unit].name, shown[i].name);
        bc_parameter_describe(
            bc_findings_add(&fit->findings, "units", name, shown[i].value, "fitted"), "%s",
            shown[i].detail);
        free(name);
    }
}

static void take_findings(const bc_snapshot *site, bc_site_fit *fit)
{
    add_whole_traces(site, fit);
    if (fit->parts[0].network)
        bc_parameter_describe(bc_findings_add(&fit->findings, "stays", "model", NAN, "setting"),
                              "network");
    for (int i = 0; i < fit->part_count; i++) {
        const bc_findings *own = &fit->fits[i].findings;
        take_parameters(own, name_of(fit, i), &fit->parts[i], &fit->findings);
        for (int k = 0; k < own->warnings.count; k++)
            take_warning(fit, i, own->warnings.items[k]);
    }
}

void bc_site_fit_describe(const bc_snapshot *site, const bc_snapshot *const *parts,
                          bc_site_fit *fit)
{
    if (fit->by_unit || fit->streams.count) {
        take_findings(site, fit);
    } else {
        fit->findings = fit->fits[0].findings;
        fit->fits[0].findings = (bc_findings){0};
    }
    for (int i = 0; i < fit->part_count; i++)
        bc_findings_free(&fit->fits[i].findings);
    for (int unit = 0; fit->by_unit && unit < fit->unit_count; unit++) {
        add_trace(&fit->findings, "unit.", fit->units[unit].name, site,
                  site->units[unit].series[BC_UNIT_CENSUS], 0);
        describe_unit(fit, unit);
    }
    for (int i = 0; i < fit->streams.count; i++)
        add_trace(&fit->findings, "stream.", fit->streams.items[i], parts[i],
                  parts[i]->series[BC_SERIES_HOSPITALIZED], 0);
}

/* The last count holds, unless the last two weeks were alike day by day: then each weekday's does.
 * A night with none in both weeks stays so, and is not taken for the last count. */
bc_staffing bc_open_beds(const bc_snapshot *site, const double *beds)
{
    enum { OLDEST_DAYS = 28 };
    int today = site->days - 1, last = -1;
    bool weekly = beds && today >= 2 * BC_WEEKDAYS - 1, shut[BC_WEEKDAYS] = {0};
    for (int ago = 0; ago < BC_WEEKDAYS && beds && today - ago >= BC_WEEKDAYS; ago++) {
        bool alike = beds[today - ago] == beds[today - ago - BC_WEEKDAYS];
        weekly &= alike;
        shut[ago] = alike && beds[today - ago] == 0;
    }
    for (int ago = 0; beds && last < 0 && ago <= BC_MIN(today, OLDEST_DAYS); ago++)
        if (beds[today - ago] >= 0 && (weekly || ago >= BC_WEEKDAYS || !shut[ago]))
            last = today - ago;
    if (last < 0)
        return (bc_staffing){.known = false};
    bc_staffing open = {.known = true};
    for (int day = 0; day <= BC_MAX_HORIZON; day++) {
        int ago = (BC_WEEKDAYS - day % BC_WEEKDAYS) % BC_WEEKDAYS;
        open.staffed[day] = (int)fmin(beds[weekly || shut[ago] ? today - ago : last], BC_MAX_BEDS);
    }
    return open;
}
