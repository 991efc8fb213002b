#include "hospital/result.h"

#include <stdlib.h>
#include <string.h>

const char *const bc_measure_names[] = {
    "ward",   "icu",          "total",       "admissions",    "discharges",
    "deaths", "waiting_ward", "waiting_icu", "diverted_ward", "diverted_icu"};

void bc_result_init(bc_result *result, int horizon_days, const double *percents, int percent_count)
{
    size_t days = (size_t)horizon_days + 1;
    *result = (bc_result){.horizon_days = horizon_days,
                          .percents = bc_copy(percents, (size_t)percent_count, sizeof *percents),
                          .percent_count = percent_count};
    for (int unit = 0; unit <= BC_TOTAL; unit++) {
        bc_result_add_measure(result, (bc_measure)unit);
        result->percentiles[unit] = bc_alloc(days * percent_count, sizeof(double));
        result->risk[unit].days = bc_alloc(days, sizeof(bc_day_risk));
    }
}

bc_band *bc_result_add_measure(bc_result *result, bc_measure measure)
{
    if (!result->bands[measure])
        result->bands[measure] = bc_result_new_bands(result);
    return result->bands[measure];
}

bc_band *bc_result_new_bands(const bc_result *result)
{
    return bc_alloc((size_t)result->horizon_days + 1, sizeof(bc_band));
}

double *bc_result_new_days(const bc_result *result)
{
    return bc_alloc((size_t)result->horizon_days + 1, sizeof(double));
}

bc_flows bc_result_new_flows(const bc_result *result)
{
    return (bc_flows){bc_result_new_bands(result), bc_result_new_bands(result)};
}

bc_unit_result *bc_result_add_unit(bc_result *result, const char *name, bc_class class)
{
    size_t days = (size_t)result->horizon_days + 1;
    bc_unit_result *unit = BC_APPEND(result->units, result->unit_count);
    *unit = (bc_unit_result){.name = bc_strdup(name),
                             .class = class,
                             .bands = bc_result_new_bands(result),
                             .percentiles = bc_alloc(days * result->percent_count, sizeof(double)),
                             .risk.days = bc_alloc(days, sizeof(bc_day_risk)),
                             .flows = bc_result_new_flows(result)};
    return unit;
}

bc_stream_result *bc_result_add_stream(bc_result *result, const char *name)
{
    bc_stream_result *stream = BC_APPEND(result->streams, result->stream_count);
    *stream = (bc_stream_result){.name = bc_strdup(name), .flows = bc_result_new_flows(result)};
    for (int c = 0; c <= BC_TOTAL; c++)
        stream->bands[c] = bc_result_new_bands(result);
    return stream;
}

static void free_flows(bc_flows flows)
{
    free(flows.admissions);
    free(flows.discharges);
}

static void free_room(bc_room room)
{
    free(room.booked);
    free(room.extra);
}

static void free_unit(bc_unit_result *unit)
{
    free(unit->name);
    free(unit->bands);
    free(unit->percentiles);
    free(unit->risk.days);
    free_flows(unit->flows);
    free(unit->outliers);
    free_room(unit->room);
}

static void free_stream(bc_stream_result *stream)
{
    free(stream->name);
    for (int c = 0; c <= BC_TOTAL; c++)
        free(stream->bands[c]);
    free_flows(stream->flows);
}

void bc_result_free(bc_result *result)
{
    for (int measure = 0; measure < BC_MEASURES; measure++)
        free(result->bands[measure]);
    for (int c = 0; c <= BC_TOTAL; c++) {
        free(result->percentiles[c]);
        free(result->risk[c].days);
        free_flows(result->flows[c]);
        free_room(result->room[c]);
    }
    for (int i = 0; i < result->unit_count; i++)
        free_unit(&result->units[i]);
    for (int i = 0; i < result->stream_count; i++)
        free_stream(&result->streams[i]);
    free(result->units);
    free(result->streams);
    free(result->outliers);
    free(result->percents);
    *result = (bc_result){0};
}

static bool insert_percent(bc_percents *percents, double percent, bc_error *error)
{
    double *at = percents->items, *end = at + percents->count;
    while (at < end && *at < percent)
        at++;
    if (at < end && *at == percent)
        return true;
    if (percents->count == BC_MAX_PERCENTS)
        return bc_fail(error, BC_USAGE, "there can be at most %d percentiles", BC_MAX_PERCENTS);
    memmove(at + 1, at, (size_t)(end - at) * sizeof *at);
    *at = percent;
    percents->count++;
    return true;
}

static bool insert_word(bc_percents *percents, const char *word, bc_error *error)
{
    static const double hub[] = {1,  2.5, 5,  10, 15, 20, 25, 30, 35, 40,   45, 50,
                                 55, 60,  65, 70, 75, 80, 85, 90, 95, 97.5, 99};
    if (strcasecmp(word, "hub") == 0) {
        for (size_t i = 0; i < BC_COUNT(hub); i++)
            if (!insert_percent(percents, hub[i], error))
                return false;
        return true;
    }
    double percent = 0;
    if (bc_text_number(word, &percent) && percent > 0 && percent < 100)
        return insert_percent(percents, percent, error);
    return strcasecmp(word, "none") == 0 ||
           bc_fail(error, BC_USAGE, "'%s' is not hub, none or a number between 0 and 100", word);
}

bool bc_percents_parse(const char *text, bc_percents *percents, bc_error *error)
{
    bc_strings words = bc_strings_split(text, ',');
    bool ok = true;
    percents->count = 0;
    for (int i = 0; ok && i < words.count; i++)
        ok = insert_word(percents, words.items[i], error);
    bc_strings_free(&words);
    return ok;
}
