#include "network/follow.h"

#include "stats/scalar.h"

#include <stdlib.h>

/* The network has weekdays of its own, so it needs far less steering than a pace allows. */
static const double SLOWEST = 0.5, FASTEST = 2;
/* A gap of this many beds is half made up. It keeps a nearly empty class from being steered by the
 * rounding of its target. */
static const double IDLE_BEDS = 2;

/* The beds of each class that some patients take at the end of each day, at a pace of 1. */
typedef struct {
    double *beds[BC_CLASSES];
} curve;

typedef struct {
    const bc_network *network;
    const bc_snapshot *site;
    int days;
    int first_weekday;
    curve curve;
    double *moving;   /* [day * nodes + node]: out of it */
    double *entering; /* by unit, on the day in hand */
} flow;

/* Follows patients who are in a node on `day`, having spent `nights` there. */
static void follow_visits(const flow *f, int unit, bc_entry entry, int day, int nights,
                          double patients)
{
    const bc_node *node = &f->network->units[unit].nodes[entry];
    double *beds = f->curve.beds[f->site->units[unit].class];
    size_t nodes = (size_t)f->network->unit_count * BC_ENTRIES;
    for (; day < f->days && patients > 1e-7; day++, nights++) {
        int span = bc_span_of(nights), weekday = (f->first_weekday + day) % BC_WEEKDAYS;
        double ending = patients * node->p_ends[span][weekday];
        f->moving[day * nodes + (size_t)unit * BC_ENTRIES + entry] +=
            ending * node->p_moves[span][weekday];
        beds[day] += patients -= ending;
    }
}

/* Returns how many moved. Some will move again on the same day. */
static double pass_on(const flow *f, int day)
{
    const bc_network *network = f->network;
    int count = network->unit_count, weekday = (f->first_weekday + day) % BC_WEEKDAYS;
    double *moving = f->moving + (size_t)day * count * BC_ENTRIES, moved = 0;
    for (int i = 0; i < count * BC_ENTRIES; i++) {
        const double *shares = network->units[i / BC_ENTRIES].nodes[i % BC_ENTRIES].destinations;
        double all = 0;
        for (int to = 0; moving[i] > 1e-7 && to < count; to++)
            all += shares[to] * network->units[to].takes_moves[weekday];
        for (int to = 0; all > 0 && to < count; to++)
            f->entering[to] += shares[to] * (moving[i] / all);
        moved += moving[i];
        moving[i] = 0;
    }
    for (int to = 0; to < count; to++) {
        follow_visits(f, to, BC_TRANSFERRED, day, 0,
                      f->entering[to] * network->units[to].takes_moves[weekday]);
        f->entering[to] = 0;
    }
    return moved;
}

static flow begin_flow(const bc_network *network, const bc_snapshot *site, int days,
                       int first_weekday)
{
    size_t units = (size_t)network->unit_count;
    return (flow){
        network,
        site,
        days,
        first_weekday,
        {{bc_alloc((size_t)days, sizeof(double)), bc_alloc((size_t)days, sizeof(double))}},
        bc_alloc(days * units * BC_ENTRIES, sizeof(double)),
        bc_alloc(units, sizeof(double))};
}

static curve end_flow(flow *f, double patients)
{
    enum { MOST_MOVES_A_DAY = 5 };
    for (int day = 0; day < f->days; day++)
        for (int i = 0; i < MOST_MOVES_A_DAY && pass_on(f, day) > 2e-3 * patients; i++)
            continue;
    free(f->moving);
    free(f->entering);
    return f->curve;
}

/* From the as-of day. */
static curve follow_current(const bc_network *network, const bc_snapshot *site, int days)
{
    flow f = begin_flow(network, site, days, bc_date_weekday(site->as_of));
    double patients = 0;
    for (int i = 0; i < network->occupant_count; i++) {
        const bc_occupants *who = &network->occupants[i];
        patients += who->patients;
        f.curve.beds[site->units[who->unit].class][0] += who->patients;
        follow_visits(&f, who->unit, who->entry, 1, who->nights + 1, who->patients);
    }
    return end_flow(&f, patients);
}

/* For one who is admitted on that day or on its weekday in a later week, from then. */
static curve follow_admission(const bc_network *network, const bc_snapshot *site, int days,
                              int first, int horizon_days)
{
    flow f = begin_flow(network, site, days, bc_date_weekday(site->as_of + 1 + first));
    for (int unit = 0; unit < network->unit_count; unit++) {
        double share = 0;
        int weeks = 0;
        for (int day = first; day < horizon_days; day += BC_WEEKDAYS, weeks++)
            share += network->units[unit].admitted[day];
        follow_visits(&f, unit, BC_ADMITTED, 0, 0, weeks ? share / weeks : 0);
    }
    return end_flow(&f, 1);
}

static double between_days(const double *beds, int days, double day)
{
    int whole = (int)bc_clamp(day, 0, days - 2);
    return beds[whole] + fmin(day - whole, 1) * (beds[whole + 1] - beds[whole]);
}

/* Whole-day stays begin at any time of day, so `beds` is the step function that is still there
 * after a time in between. This is its mean over the times of a day of admission that passes at
 * `pace`, when `later` has passed since its end. */
static double still_there(const double *beds, int days, double pace, double later)
{
    double sum = 0;
    for (int night = (int)later; night < later + pace; night++)
        sum += beds[BC_MIN(night, days - 1)] * (fmin(night + 1, later + pace) - fmax(night, later));
    return sum / pace;
}

typedef struct {
    curve current, admitted[BC_WEEKDAYS];
    int days;
} curves;

static double expected_census(const curves *c, const bc_world *world, bc_class class, int day)
{
    double census = 0, later = 0;
    for (int came = day; came >= 0; later += world->pace[class][came--])
        census += world->admissions[came] * still_there(c->admitted[came % BC_WEEKDAYS].beds[class],
                                                        c->days, world->pace[class][came], later);
    return census + between_days(c->current.beds[class], c->days, later);
}

/* The census falls as the pace rises. */
static void find_pace(const curves *c, bc_world *world, bc_class class, int day, double target)
{
    double *pace = &world->pace[class][day], slow = SLOWEST, fast = FASTEST;
    *pace = 1;
    if (isnan(target))
        return;
    double unsteered = expected_census(c, world, class, day);
    target = unsteered + (target - unsteered) * unsteered / (unsteered + IDLE_BEDS);
    for (double gap;
         fast - slow > 1e-3 && fabs(gap = expected_census(c, world, class, day) - target) > 1e-3;) {
        *(gap > 0 ? &slow : &fast) = *pace;
        *pace = (slow + fast) / 2;
    }
}

void bc_network_follow(const bc_network *network, const bc_snapshot *site, bc_outlook *outlook)
{
    int horizon = outlook->horizon_days;
    curves c = {.days = horizon + horizon / 4 + BC_WEEKDAYS};
    c.current = follow_current(network, site, c.days);
    for (int first = 0; first < BC_WEEKDAYS; first++)
        c.admitted[first] = follow_admission(network, site, c.days, first, horizon);
    for (int class_index = 0; class_index < BC_CLASSES; class_index++) {
        for (int day = 0; day < horizon; day++)
            find_pace(&c, &outlook->central, (bc_class)class_index, day,
                      outlook->census[class_index][day]);
        free(c.current.beds[class_index]);
        for (int first = 0; first < BC_WEEKDAYS; first++)
            free(c.admitted[first].beds[class_index]);
    }
}

double bc_node_mean_nights(const bc_node *node)
{
    if (node->has_law)
        return bc_law_mean(&node->law);
    double nights = 0;
    for (int first = 0; first < BC_WEEKDAYS; first++) {
        double staying = 1.0 / BC_WEEKDAYS;
        for (int day = 0; day < BC_MAX_HORIZON && staying > 1e-5; day++)
            nights += staying *= 1 - node->p_ends[bc_span_of(day)][(first + day) % BC_WEEKDAYS];
    }
    return nights;
}
