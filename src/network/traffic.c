#include "network/traffic.h"

#include "stats/scalar.h"

#include <stdlib.h>

static const double HALF_LIFE_DAYS = 150;

/* A unit is shut on a weekday if it was empty on each of the last so many, though in steady use. */
enum { SHUT_WEEKS = 12, FEWEST_SHUT_WEEKS = 4, ENTRIES_A_WEEK = 4 };
/* It has gone if it is empty and has had no entries for so long, when it would have had so many.
 * One that shuts may do so for longer over holidays. */
enum { GONE_DAYS = 7, SHUT_GONE_DAYS = 21, GONE_ENTRIES = 10 };

static void count_end(bc_traffic *traffic, bc_visit_counts *node, const bc_stay *stay,
                      const bc_unit_visit *visit, bool moves)
{
    int span = bc_span_of(visit->end - visit->start), weekday = bc_date_weekday(visit->end);
    double weight = traffic->weights[visit->end - traffic->first_day];
    node->ends.hits[span][weekday] += weight;
    node->moves.trials[span][weekday] += weight;
    if (moves) {
        node->moves.hits[span][weekday] += weight;
        node->moves_to[visit[1].unit] += weight;
        traffic->units[visit[1].unit].moves_in[weekday] += weight;
    } else if (stay->outcome) {
        node->outcomes += weight;
        node->deaths += stay->outcome == BC_DIED ? weight : 0;
    }
}

/* A visit that began before the first day counts from then on, and an open one up to today. */
static void count_visit(bc_traffic *traffic, const bc_stay *stay, int index)
{
    const bc_unit_visit *visit = bc_stay_unit_visits(traffic->site, stay) + index;
    int stream = traffic->stream_count > 1 ? stay->stream : 0;
    bc_visit_counts *node =
        bc_traffic_node(traffic, stream, visit->unit, index ? BC_TRANSFERRED : BC_ADMITTED);
    bc_day from = BC_MAX(visit->start, traffic->first_day),
           to = BC_MIN(visit->end, traffic->site->as_of);
    int weekday = bc_date_weekday(from);
    for (bc_day day = from; day <= to; day++, weekday = weekday == 6 ? 0 : weekday + 1)
        node->ends.trials[bc_span_of(day - visit->start)][weekday] +=
            traffic->weights[day - traffic->first_day];
    if (visit->end == to && from <= to)
        count_end(traffic, node, stay, visit, index + 1 < stay->unit_visit_count);

    int start = visit->start - traffic->first_day;
    if (start < 0)
        return;
    bc_unit_traffic *unit = &traffic->units[visit->unit];
    unit->first_day = unit->first_day < 0 ? start : BC_MIN(unit->first_day, start);
    unit->last_day = BC_MAX(unit->last_day, start);
    node->visits += traffic->weights[start];
    bc_traffic_admissions(traffic, stream, visit->unit)[start] += (float)(index == 0);
}

static double sum_known(const double *series, int from, int to)
{
    double sum = 0;
    for (int t = BC_MAX(from, 0); t <= to; t++)
        sum += isnan(series[t]) ? 0 : series[t];
    return sum;
}

static void find_closures(const bc_traffic *traffic, int index)
{
    const bc_snapshot *site = traffic->site;
    bc_unit_traffic *unit = &traffic->units[index];
    const double *census = site->units[index].series[BC_UNIT_CENSUS];
    const double *entries = site->units[index].series[BC_UNIT_ADMISSIONS];
    int today = site->days - 1, idle_days = traffic->days - 1 - unit->last_day;
    int last = today - idle_days;
    int weeks = BC_MIN((unit->last_day - unit->first_day + 1) / BC_WEEKDAYS, SHUT_WEEKS);
    double lately = sum_known(entries, last + 1 - weeks * BC_WEEKDAYS, last);
    bool any_shut = false;
    for (int ago = 0; ago < BC_WEEKDAYS && weeks >= FEWEST_SHUT_WEEKS; ago++) {
        bool shut = lately >= weeks * ENTRIES_A_WEEK;
        for (int t = today - ago; t > last - weeks * BC_WEEKDAYS && t >= 0; t -= BC_WEEKDAYS)
            shut &= !(census[t] > 0);
        any_shut |= unit->shut[bc_date_weekday(site->as_of - ago)] = shut;
    }
    double missed = lately * idle_days / BC_MAX(weeks * BC_WEEKDAYS, 1);
    unit->gone = unit->last_day < 0 || (!(census[today] > 0) && missed >= GONE_ENTRIES &&
                                        idle_days >= (any_shut ? SHUT_GONE_DAYS : GONE_DAYS));
}

static size_t node_count(const bc_traffic *traffic)
{
    return (size_t)traffic->stream_count * traffic->site->unit_count * BC_ENTRIES;
}

bc_traffic bc_traffic_count(const bc_snapshot *site, bool by_stream)
{
    bc_day first_known = BC_MAX(bc_stay_visits(site, site->stays)->start, site->rows_from);
    bc_traffic traffic = {site, by_stream ? BC_MAX(site->streams.count, 1) : 1,
                          .first_day = BC_MAX(first_known, site->as_of + 1 - BC_TRAFFIC_DAYS)};
    size_t units = (size_t)site->unit_count;
    traffic.days = site->as_of + 1 - traffic.first_day;
    traffic.weights = bc_alloc((size_t)traffic.days, sizeof *traffic.weights);
    traffic.nodes = bc_alloc(node_count(&traffic), sizeof *traffic.nodes);
    traffic.admissions = bc_alloc(traffic.stream_count * units * traffic.days, sizeof(float));
    traffic.units = bc_alloc(units, sizeof *traffic.units);
    for (int t = 0; t < traffic.days; t++)
        traffic.weights[t] = bc_fade(traffic.days - 1 - t, HALF_LIFE_DAYS);
    for (size_t i = 0; i < node_count(&traffic); i++)
        traffic.nodes[i].moves_to = bc_alloc(units, sizeof(double));
    for (size_t i = 0; i < units; i++)
        traffic.units[i].first_day = traffic.units[i].last_day = -1;

    for (const bc_stay *stay = site->stays; stay < site->stays + site->stay_count; stay++) {
        bool is_read = bc_stay_last_visit(site, stay)->end >= traffic.first_day;
        for (int i = 0; is_read && i < stay->unit_visit_count; i++)
            count_visit(&traffic, stay, i);
    }
    for (int i = 0; i < site->unit_count; i++)
        find_closures(&traffic, i);
    return traffic;
}

void bc_traffic_free(bc_traffic *traffic)
{
    for (size_t i = 0; traffic->nodes && i < node_count(traffic); i++)
        free(traffic->nodes[i].moves_to);
    free(traffic->nodes);
    free(traffic->weights);
    free(traffic->admissions);
    free(traffic->units);
}

static void add_trials(bc_trials *sum, const bc_trials *more)
{
    for (int span = 0; span < BC_SPANS; span++)
        for (int weekday = 0; weekday < BC_WEEKDAYS; weekday++) {
            sum->trials[span][weekday] += more->trials[span][weekday];
            sum->hits[span][weekday] += more->hits[span][weekday];
        }
}

void bc_visit_counts_add(bc_visit_counts *sum, const bc_visit_counts *more, int unit_count)
{
    add_trials(&sum->ends, &more->ends);
    add_trials(&sum->moves, &more->moves);
    sum->visits += more->visits;
    sum->outcomes += more->outcomes;
    sum->deaths += more->deaths;
    for (int unit = 0; unit < unit_count; unit++)
        sum->moves_to[unit] += more->moves_to[unit];
}

void bc_weekday_factors(const double *observed, const double *expected, double *factors)
{
    const double many = 5;
    double chi_square = 0;
    for (int i = 0; i < BC_WEEKDAYS; i++)
        chi_square += expected[i] > 0 ? bc_square(observed[i] - expected[i]) / expected[i] : 0;
    double trust = bc_clamp(1 - (BC_WEEKDAYS - 1) / chi_square, 0, 1);
    for (int i = 0; i < BC_WEEKDAYS; i++) {
        factors[i] = expected[i] > 0 ? 1 + trust * (observed[i] / expected[i] - 1) : 1;
        factors[i] *= observed[i] > 0 || expected[i] < many;
    }
}
