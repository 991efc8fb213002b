#include "network/visits.h"

#include "stats/scalar.h"

#include <stdlib.h>

/* The odds on a day are the product of its span's factor and its weekday's. */
typedef struct {
    double spans[BC_SPANS], weekdays[BC_WEEKDAYS];
} odds;

/* Standard deviations of normal priors on log odds: how far one tier may be from that above it. */
typedef struct {
    double overall, span, weekday;
} latitude;

static const latitude OF_CLASS = {2, 1, 0.5}, OF_UNIT = {1, 0.4, 0.3}, OF_NODE = {0.5, 0.3, 0.15};
/* Whether patients stay the night at all differs more than anything else. */
static const double SAME_DAY_LATITUDE = 3;
/* The tier above counts for as many of a tier's own outcomes, and of its moves. */
static const double PRIOR_OUTCOMES = 20, PRIOR_MOVES = 3;

/* A class, a unit or a node. */
typedef struct {
    odds ends, moves;
    double p_death;
    double *destinations;
} tier;

static double chance_of(const odds *o, int span, int weekday)
{
    double product = o->spans[span] * o->weekdays[weekday];
    return product / (1 + product);
}

/* Of the log likelihood, for a shift in the log odds of some cells. */
typedef struct {
    double score, information;
} slope;

static void find_slopes(const bc_trials *data, const bool *shut, const odds *o, slope *by_span,
                        slope *by_weekday)
{
    for (int span = 0; span < BC_SPANS; span++)
        for (int weekday = 0; weekday < BC_WEEKDAYS; weekday++) {
            double trials = data->trials[span][weekday];
            if (trials == 0 || (shut && shut[weekday]))
                continue;
            double p = chance_of(o, span, weekday);
            slope *sum = by_span ? &by_span[span] : &by_weekday[weekday];
            sum->score += data->hits[span][weekday] - trials * p;
            sum->information += trials * p * (1 - p);
        }
}

/* One Newton step for a shift that has a normal prior. Returns its factor on the odds. */
static double step_shift(double *shift, slope data, double sd)
{
    double step = (data.score - *shift / (sd * sd)) / (data.information + 1 / (sd * sd));
    step = bc_clamp(step, -1, 1);
    *shift += step;
    return exp(step);
}

/* The spans' shifts and their common one move together, as each stands in for the other. */
static void step_spans(const slope *slopes, latitude sd, double *overall, double *shifts, odds *o)
{
    slope common = {0};
    double precisions[BC_SPANS];
    for (int span = 0; span < BC_SPANS; span++) {
        precisions[span] = 1 / bc_square(sd.span * (span ? 1 : SAME_DAY_LATITUDE));
        double kept = precisions[span] / (slopes[span].information + precisions[span]);
        common.score += kept * (slopes[span].score + slopes[span].information * shifts[span]);
        common.information += kept * slopes[span].information;
    }
    double before = *overall, factor = step_shift(overall, common, sd.overall);
    for (int span = 0; span < BC_SPANS; span++) {
        slope left = {slopes[span].score - slopes[span].information * (*overall - before),
                      slopes[span].information};
        o->spans[span] *= factor * step_shift(&shifts[span], left, 1 / sqrt(precisions[span]));
    }
}

/* The posterior mode. Weekdays that are `shut`, which may be NULL, say nothing of the others. */
static odds refine(odds o, const bc_trials *data, const bool *shut, latitude sd, bool weekdays)
{
    enum { SWEEPS = 10 };
    double overall = 0, spans[BC_SPANS] = {0}, days[BC_WEEKDAYS] = {0};
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        slope by_span[BC_SPANS] = {0}, by_weekday[BC_WEEKDAYS] = {0};
        find_slopes(data, shut, &o, by_span, NULL);
        step_spans(by_span, sd, &overall, spans, &o);
        if (!weekdays || sweep < SWEEPS / 3) /* the level first, lest the weekdays take it */
            continue;
        find_slopes(data, shut, &o, NULL, by_weekday);
        for (int weekday = 0; weekday < BC_WEEKDAYS; weekday++)
            o.weekdays[weekday] *= step_shift(&days[weekday], by_weekday[weekday], sd.weekday);
    }
    return o;
}

static odds flat_odds(double chance)
{
    odds o;
    for (int span = 0; span < BC_SPANS; span++)
        o.spans[span] = chance / (1 - chance);
    for (int weekday = 0; weekday < BC_WEEKDAYS; weekday++)
        o.weekdays[weekday] = 1;
    return o;
}

typedef struct {
    const bc_traffic *traffic;
    int unit_count;
    bool weekdays;
    bc_network *const *networks;
} fitting;

/* `unit` is -1 for a class. The caller frees the destinations. */
static tier fit_tier(const fitting *f, const tier *above, const bc_visit_counts *counts, int unit,
                     latitude sd)
{
    const bool *shut = unit < 0 ? NULL : f->traffic->units[unit].shut;
    tier t = *above;
    if (counts->visits > 0 || unit < 0) {
        t.ends = refine(above->ends, &counts->ends, shut, sd, f->weekdays);
        t.moves = refine(above->moves, &counts->moves, NULL, sd, f->weekdays);
    }
    double prior_outcomes = unit < 0 ? 1e-9 : PRIOR_OUTCOMES, own = 0, all = 0;
    t.p_death =
        (counts->deaths + prior_outcomes * above->p_death) / (counts->outcomes + prior_outcomes);
    t.destinations = bc_alloc((size_t)f->unit_count, sizeof *t.destinations);
    for (int to = 0; to < f->unit_count; to++) {
        double prior =
            above->destinations && to != unit ? PRIOR_MOVES * above->destinations[to] : 0;
        own += counts->moves_to[to];
        all += t.destinations[to] = counts->moves_to[to] + prior;
    }
    for (int to = 0; all > 0 && to < f->unit_count; to++)
        t.destinations[to] /= all;
    if (own == 0 && unit < 0)
        t.moves = flat_odds(0);
    return t;
}

/* Of one unit, or with -1 of all in a class. The caller frees moves_to. */
static bc_visit_counts sum_counts(const fitting *f, bc_class class, int only)
{
    const bc_traffic *traffic = f->traffic;
    bc_visit_counts sum = {.moves_to = bc_alloc((size_t)f->unit_count, sizeof(double))};
    for (int unit = BC_MAX(only, 0); unit < (only < 0 ? f->unit_count : only + 1); unit++)
        for (int i = 0;
             traffic->site->units[unit].class == class && i < traffic->stream_count * BC_ENTRIES;
             i++)
            bc_visit_counts_add(
                &sum, bc_traffic_node(traffic, i / BC_ENTRIES, unit, (bc_entry)(i % BC_ENTRIES)),
                f->unit_count);
    return sum;
}

static void fit_node(const fitting *f, const tier *of_unit, int stream, int unit, bc_entry entry)
{
    const bc_visit_counts *counts = bc_traffic_node(f->traffic, stream, unit, entry);
    bc_node *node = &f->networks[stream]->units[unit].nodes[entry];
    tier t = fit_tier(f, of_unit, counts, unit, OF_NODE);
    for (int span = 0; span < BC_SPANS; span++)
        for (int weekday = 0; weekday < BC_WEEKDAYS; weekday++) {
            node->p_ends[span][weekday] = f->traffic->units[unit].shut[weekday]
                                              ? 1
                                              : (float)chance_of(&t.ends, span, weekday);
            node->p_moves[span][weekday] = (float)chance_of(&t.moves, span, weekday);
        }
    free(node->destinations);
    node->destinations = t.destinations;
    node->p_death = t.p_death;
    node->traffic = counts->visits;
}

static void fit_class(const fitting *f, bc_class class)
{
    const double usual_end = 0.15, usual_move = 0.2; /* in the absence of any data */
    bc_visit_counts counts = sum_counts(f, class, -1);
    tier of_class = fit_tier(f, &(tier){flat_odds(usual_end), flat_odds(usual_move), .p_death = 0},
                             &counts, -1, OF_CLASS);
    free(counts.moves_to);
    for (int unit = 0; unit < f->unit_count; unit++) {
        if (f->traffic->site->units[unit].class != class)
            continue;
        counts = sum_counts(f, class, unit);
        tier of_unit = fit_tier(f, &of_class, &counts, unit, OF_UNIT);
        for (int i = 0; i < f->traffic->stream_count * BC_ENTRIES; i++)
            fit_node(f, &of_unit, i / BC_ENTRIES, unit, (bc_entry)(i % BC_ENTRIES));
        free(of_unit.destinations);
        free(counts.moves_to);
    }
    free(of_class.destinations);
}

/* A unit that opened lately has had less time to be moved to, and one that has gone takes nobody.
 */
static void fit_openings(const fitting *f, int index)
{
    const bc_traffic *traffic = f->traffic;
    const bc_unit_traffic *unit = &traffic->units[index];
    double expected[BC_WEEKDAYS] = {0}, factors[BC_WEEKDAYS], own = 0, all = 0, open = 0, whole = 0;
    for (int weekday = 0; weekday < BC_WEEKDAYS; weekday++) {
        for (int other = 0; other < f->unit_count; other++)
            expected[weekday] += traffic->units[other].moves_in[weekday];
        own += unit->moves_in[weekday];
        all += expected[weekday];
    }
    for (int weekday = 0; all > 0 && weekday < BC_WEEKDAYS; weekday++)
        expected[weekday] *= own / all;
    bc_weekday_factors(unit->moves_in, expected, factors);
    for (int t = 0; t < traffic->days; t++) {
        whole += traffic->weights[t];
        open += t >= BC_MIN(unit->first_day, traffic->days - BC_WEEKDAYS) ? traffic->weights[t] : 0;
    }
    for (int i = 0; i < traffic->stream_count * BC_WEEKDAYS; i++) {
        bc_network_unit *fitted = &f->networks[i / BC_WEEKDAYS]->units[index];
        int weekday = i % BC_WEEKDAYS;
        fitted->takes_moves[weekday] =
            unit->gone ? 0 : (f->weekdays ? factors[weekday] : 1) * whole / open;
        fitted->closes |= unit->shut[weekday];
    }
}

static int by_place_and_nights(const void *first, const void *second)
{
    const bc_occupants *a = first, *b = second;
    if (a->unit != b->unit)
        return a->unit - b->unit;
    return a->entry != b->entry ? (int)a->entry - (int)b->entry : a->nights - b->nights;
}

static void merge_occupants(bc_network *network)
{
    if (!network->occupant_count)
        return;
    bc_occupants *kept = network->occupants, *end = kept + network->occupant_count;
    qsort(kept, (size_t)network->occupant_count, sizeof *kept, by_place_and_nights);
    for (const bc_occupants *next = kept + 1; next < end; next++)
        if (by_place_and_nights(kept, next) == 0)
            kept->patients += next->patients;
        else
            *++kept = *next;
    network->occupant_count = (int)(kept + 1 - network->occupants);
}

static void finish_networks(const fitting *f)
{
    const bc_snapshot *site = f->traffic->site;
    bool has_outcomes = false;
    for (const bc_stay *stay = site->stays; stay < site->stays + site->stay_count; stay++) {
        has_outcomes |= stay->outcome != BC_OUTCOME_UNKNOWN;
        const bc_unit_visit *last = bc_stay_unit_visits(site, stay) + stay->unit_visit_count - 1;
        if (last->end <= site->as_of)
            continue;
        bc_network *network = f->networks[f->traffic->stream_count > 1 ? stay->stream : 0];
        *BC_APPEND(network->occupants, network->occupant_count) =
            (bc_occupants){last->unit, stay->unit_visit_count > 1 ? BC_TRANSFERRED : BC_ADMITTED,
                           site->as_of - last->start, 1};
    }
    for (int stream = 0; stream < f->traffic->stream_count; stream++) {
        bc_network *network = f->networks[stream];
        double visits = 0;
        network->has_outcomes = has_outcomes;
        merge_occupants(network);
        for (int i = 0; i < f->unit_count * BC_ENTRIES; i++)
            visits += network->units[i / BC_ENTRIES].nodes[i % BC_ENTRIES].traffic;
        for (int i = 0; visits > 0 && i < f->unit_count * BC_ENTRIES; i++)
            network->units[i / BC_ENTRIES].nodes[i % BC_ENTRIES].traffic /= visits;
    }
}

void bc_visits_fit(const bc_traffic *traffic, bool weekdays, bc_network *const *networks)
{
    fitting f = {traffic, traffic->site->unit_count, weekdays, networks};
    for (int c = 0; c < BC_CLASSES; c++)
        fit_class(&f, (bc_class)c);
    for (int unit = 0; unit < f.unit_count; unit++)
        fit_openings(&f, unit);
    finish_networks(&f);
}
