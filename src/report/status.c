#include "report/status.h"

#include "base/text.h"

#include <stdlib.h>

/* `header` names the members to show. */
static void print_objects(const json_t *objects, const char *header, bc_output_format format,
                          FILE *out)
{
    bc_table *table = bc_table_new(header);
    bc_strings columns = bc_strings_split(header, ',');
    for (size_t row = 0; row < json_array_size(objects); row++)
        for (int i = 0; i < columns.count; i++) {
            const json_t *value = json_object_get(json_array_get(objects, row), columns.items[i]);
            if (json_is_integer(value) || json_is_boolean(value))
                bc_table_number(table, json_is_true(value) ? 1 : json_number_value(value), 0);
            else
                bc_table_text(table, json_string_value(value));
        }
    bc_table_print(table, format, out);
    bc_strings_free(&columns);
    bc_table_free(table);
}

static const char *text_of(const json_t *object, const char *name)
{
    const char *text = bc_json_member_text(object, name);
    return text ? text : "";
}

static long long count_of(const json_t *object, const char *name)
{
    return json_integer_value(json_object_get(object, name));
}

/* A line for each site that has more than a ward and an ICU. */
static void print_makeup(const json_t *sites, FILE *out)
{
    for (size_t i = 0; i < json_array_size(sites); i++) {
        const json_t *site = json_array_get(sites, i), *streams = json_object_get(site, "streams");
        size_t units = json_array_size(json_object_get(site, "units"));
        bc_buffer line = {0};
        if (units)
            bc_buffer_printf(&line, "; %zu unit%s", units, units == 1 ? "" : "s");
        for (size_t k = 0; k < json_array_size(streams); k++)
            bc_buffer_printf(&line, "%s %s", k ? "," : "; streams",
                             json_string_value(json_array_get(streams, k)));
        if (*text_of(site, "bookings_listed_on"))
            bc_buffer_printf(&line, "; bookings as of %s", text_of(site, "bookings_listed_on"));
        if (line.length)
            fprintf(out, "%s:%s\n", text_of(site, "site"), line.data + 1);
        free(line.data);
    }
}

static void print_history(const json_t *status, FILE *out)
{
    const json_t *ingest = json_object_get(status, "last_ingest");
    const json_t *round = json_object_get(status, "last_round");
    const json_t *published = json_object_get(status, "published");
    if (json_is_object(ingest))
        fprintf(out, "Last ingest:  %s  %s (rows read %lld, set aside %lld)\n",
                text_of(ingest, "time"), text_of(ingest, "file"), count_of(ingest, "rows_read"),
                count_of(ingest, "rows_set_aside"));
    if (json_is_object(round))
        fprintf(out, "Last round:   %s  runs stored %lld, failed %lld\n", text_of(round, "time"),
                count_of(round, "runs"), count_of(round, "failures"));
    if (json_is_object(published))
        fprintf(out, "Published:    %s  up to run %lld\n", text_of(published, "time"),
                count_of(published, "run_id"));
}

static void print_daemon(const json_t *daemon, FILE *out)
{
    const char *next = bc_json_member_text(daemon, "next_round");
    fprintf(out, "Daemon:       %s, version %s, up since %s\n", text_of(daemon, "activity"),
            text_of(daemon, "version"), text_of(daemon, "started"));
    fprintf(out, "Next round:   %s%s\n", next ? next : "none is scheduled",
            next ? " local time" : "");
    if (count_of(daemon, "inbox_waiting"))
        fprintf(out, "In the inbox: %lld waiting\n", count_of(daemon, "inbox_waiting"));
}

static void print_list(const json_t *objects, const char *title, const char *header, FILE *out)
{
    if (json_array_size(objects) == 0)
        return;
    fprintf(out, "\n%s:\n", title);
    print_objects(objects, header, BC_FORMAT_TABLE, out);
}

static void print_lines(const json_t *lines, const char *label, FILE *out)
{
    for (size_t i = 0; i < json_array_size(lines); i++)
        if (json_is_string(json_array_get(lines, i)))
            fprintf(out, "%s: %s\n", label, json_string_value(json_array_get(lines, i)));
}

/* The verdict comes first, since monitors show the first line. */
static void print_for_people(const json_t *status, FILE *out)
{
    const json_t *sites = json_object_get(status, "sites");
    const json_t *daemon = json_object_get(status, "daemon");
    if (json_is_true(json_object_get(status, "ok")))
        fputs(json_array_size(sites) ? "OK: the data is fresh\n" : "OK: there is no data yet\n",
              out);
    print_lines(json_object_get(status, "problems"), "PROBLEM", out);
    print_lines(json_object_get(status, "warnings"), "WARNING", out);
    print_list(sites, "Sites", "site,state,last_day,age_days,forecast_as_of,run_id,run_created",
               out);
    print_makeup(sites, out);
    fputc('\n', out);
    print_history(status, out);
    if (daemon)
        print_daemon(daemon, out);
    print_list(json_object_get(daemon, "jobs"), "Forecasts in hand", "job,state,site,scenario",
               out);
    print_list(json_object_get(status, "errors"), "Last errors", "time,step,message", out);
}

static void print_json(const json_t *value, FILE *out)
{
    json_dumpf(value, out, JSON_INDENT(1));
    fputc('\n', out);
}

void bc_report_status(const json_t *status, bc_output_format format, FILE *out)
{
    if (format == BC_FORMAT_TABLE)
        print_for_people(status, out);
    else if (format == BC_FORMAT_JSON)
        print_json(status, out);
    else
        print_objects(json_object_get(status, "sites"),
                      "site,state,stale,last_day,age_days,forecast_as_of,run_id,run_created",
                      format, out);
}

void bc_report_run_list(const json_t *runs, bc_output_format format, FILE *out)
{
    if (format != BC_FORMAT_JSON) {
        print_objects(runs,
                      "run_id,site,scenario,as_of,level,horizon_days,replications,created,stale",
                      format, out);
        return;
    }
    fputs("{\"runs\":", out);
    json_dumpf(runs, out, JSON_COMPACT);
    fputs("}\n", out);
}
