#include "network/lists.h"

#include "network/bookings.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

typedef struct {
    bc_listed *items;
    int count;
} list;

/* The part that a booking's patients belong to, or -1. */
static int part_of(const bc_site_fit *fit, int stream, int unit)
{
    if (fit->part_count == 1)
        return 0;
    if (fit->streams.count)
        return stream;
    for (int i = 0; unit >= 0 && i < fit->part_count; i++)
        if (fit->parts[i].unit == unit)
            return i;
    return -1;
}

static void note_name(bc_strings *names, const char *name)
{
    if (bc_strings_find(names, name) < 0)
        bc_strings_add(names, "%s", name);
}

static void warn_of_names(bc_strings *warnings, const char *lead, bc_strings *names,
                          const char *cure)
{
    enum { LISTED = 5 };
    bc_buffer text = {0};
    for (int i = 0; i < BC_MIN(names->count, LISTED); i++)
        bc_buffer_printf(&text, "%s'%s'", i ? ", " : "", names->items[i]);
    if (names->count)
        bc_strings_add(warnings, "%s %s%s %s", lead, text.data,
                       names->count > LISTED ? ", ..." : "", cure);
    free(text.data);
    bc_strings_free(names);
}

static void share_out(const bc_snapshot *site, bc_site_fit *fit, list *lists)
{
    bc_strings unused = {0}, spread = {0};
    for (const bc_booking *b = site->bookings.items;
         b < site->bookings.items + site->bookings.count; b++) {
        if (b->day <= site->as_of - 2 * BC_BOOKING_DAYS)
            continue;
        int unit = bc_snapshot_find_unit(site, b->unit);
        int part = part_of(fit, bc_snapshot_find_stream(site, b->stream), unit);
        bool coming = b->day > site->as_of && b->cancelled_on == BC_NO_DAY;
        bool has_network = part >= 0 && fit->parts[part].network;
        if (part >= 0)
            *BC_APPEND(lists[part].items, lists[part].count) =
                (bc_listed){b, has_network && unit >= 0 ? unit : BC_ANY_UNIT};
        if (coming && part < 0)
            note_name(&unused, fit->streams.count ? b->stream : b->unit);
        else if (coming && has_network && unit < 0 && *b->unit)
            note_name(&spread, b->unit);
    }
    warn_of_names(&fit->findings.warnings,
                  fit->streams.count ? "bookings of the stream" : "bookings for the unit", &unused,
                  "are not used, as the site has no patients by that name");
    warn_of_names(&fit->findings.warnings, "bookings for", &spread,
                  "are shared among all units, as the site has no unit by that name");
}

static double past_admissions(const bc_snapshot *own, const bc_traffic *traffic, int stream,
                              int unit, bc_day day)
{
    if (traffic)
        return day < traffic->first_day
                   ? NAN
                   : bc_traffic_admissions(traffic, stream, unit)[day - traffic->first_day];
    return day < own->first_day ? NAN : own->series[BC_SERIES_ADMISSIONS][day - own->first_day];
}

static void fit_list(const bc_snapshot *site, const bc_snapshot *own, const bc_traffic *traffic,
                     bc_network *network, const list *listed, bc_part *part, bc_findings *findings)
{
    const bc_outlook *outlook = &part->model->outlook;
    int rows = network ? network->unit_count : 1, horizon = outlook->horizon_days;
    double *past = bc_alloc((size_t)rows * BC_BOOKING_DAYS, sizeof *past);
    double *expected = bc_alloc((size_t)rows * horizon, sizeof *expected);
    for (int row = 0; row < rows; row++) {
        for (int t = 0; t < BC_BOOKING_DAYS; t++)
            past[row * BC_BOOKING_DAYS + t] = past_admissions(
                own, traffic, part->stream, row, site->as_of + 1 - BC_BOOKING_DAYS + t);
        for (int day = 0; day < horizon; day++)
            expected[row * horizon + day] = outlook->central.admissions[day] *
                                            (network ? network->units[row].admitted[day] : 1);
    }
    const bc_booking *first = listed->items[0].booking;
    part->planned = bc_bookings_fit(
        &(bc_list_input){site, part->unit == BC_ANY_UNIT ? first->stream : first->unit,
                         listed->items, listed->count, rows, horizon, past, expected},
        findings);
    /* A unit takes those who are booked for it, even on a day when it usually admits nobody. */
    for (const bc_booked *b = part->planned.booked;
         network && b < part->planned.booked + part->planned.booked_count; b++)
        if (b->unit != BC_ANY_UNIT)
            network->units[b->unit].admitted[b->day] =
                fmax(network->units[b->unit].admitted[b->day], 1e-9);
    free(expected);
    free(past);
}

bool bc_stream_is_planned(const bc_snapshot *stream)
{
    const char *name = stream->streams.items[0];
    return stream->bookings.count || strcasecmp(name, "elective") == 0 ||
           strcasecmp(name, "planned") == 0;
}

void bc_site_fit_lists(const bc_snapshot *site, const bc_snapshot *const *own,
                       const bc_traffic *traffic, bc_network *const *networks, bc_site_fit *fit)
{
    list *lists = bc_alloc((size_t)fit->part_count, sizeof *lists);
    if (bc_bookings_are_usable(site, &fit->findings.warnings))
        share_out(site, fit, lists);
    for (int i = 0; i < fit->part_count; i++) {
        fit->parts[i].is_planned =
            lists[i].count || (fit->streams.count && bc_stream_is_planned(own[i]));
        if (lists[i].count)
            fit_list(site, own[i], traffic, networks ? networks[i] : NULL, &lists[i],
                     &fit->parts[i], &fit->findings);
        free(lists[i].items);
    }
    free(lists);
}
