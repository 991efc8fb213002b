#include "network/given.h"

#include "stats/scalar.h"

bc_set_stays *bc_set_stays_new(const bc_stays_options *options)
{
    bc_set_stays *set = bc_alloc(1, sizeof *set);
    set->branches = options->branches;
    for (int stage = 0; stage < BC_STAGES; stage++) {
        const bc_law_option *law = &options->laws[stage];
        set->mean_days[stage] = law->fixed == BC_LAW_GIVEN ? bc_law_mean(&law->law) : NAN;
    }
    return set;
}

/* The node keeps the share of its visits that lead to another unit. */
static void set_law(bc_node *node, const bc_law *law)
{
    double moving = 0;
    for (int first = 0; first < BC_WEEKDAYS; first++) {
        double staying = 1.0 / BC_WEEKDAYS;
        for (int day = 0; day < BC_MAX_HORIZON; day++) {
            int span = bc_span_of(day), weekday = (first + day) % BC_WEEKDAYS;
            moving += staying * node->p_ends[span][weekday] * node->p_moves[span][weekday];
            staying *= 1 - node->p_ends[span][weekday];
        }
    }
    node->has_law = true;
    node->law = *law;
    node->p_moves[0][0] = (float)moving;
}

/* Among the stays of the last year. */
static double icu_share(const bc_snapshot *own)
{
    double stays = 0, in_icu = 0;
    for (int i = own->stay_count - 1; i >= 0; i--) {
        const bc_visit *first = bc_stay_visits(own, &own->stays[i]);
        if (first->start < own->as_of - 365)
            break;
        stays++;
        in_icu += first->unit == BC_ICU || own->stays[i].visit_count > 1;
    }
    return stays > 0 ? in_icu / stays : 0;
}

static void scale_moves_to_icu(bc_node *node, const bc_snapshot *own, double factor)
{
    double all = 0;
    for (int to = 0; to < own->unit_count; to++)
        all += node->destinations[to] *= own->units[to].class == BC_ICU ? factor : 1;
    for (int to = 0; all > 0 && to < own->unit_count; to++)
        node->destinations[to] /= all;
    for (int i = 0; i < BC_SPANS * BC_WEEKDAYS; i++) {
        float *p_moves = &node->p_moves[i / BC_WEEKDAYS][i % BC_WEEKDAYS];
        *p_moves = (float)fmin(*p_moves * all, 1);
    }
}

static void scale_icu(bc_network *network, const bc_snapshot *own, double factor, int horizon_days)
{
    for (int day = 0; day < horizon_days; day++) {
        double icu = 0;
        for (int unit = 0; unit < own->unit_count; unit++)
            icu += own->units[unit].class == BC_ICU ? network->units[unit].admitted[day] : 0;
        double wanted = fmin(icu * factor, 1);
        for (int unit = 0; icu > 0 && icu < 1 && unit < own->unit_count; unit++)
            network->units[unit].admitted[day] *=
                own->units[unit].class == BC_ICU ? wanted / icu : (1 - wanted) / (1 - icu);
    }
    for (int i = 0; i < own->unit_count * BC_ENTRIES; i++)
        if (own->units[i / BC_ENTRIES].class == BC_WARD)
            scale_moves_to_icu(&network->units[i / BC_ENTRIES].nodes[i % BC_ENTRIES], own, factor);
}

void bc_network_set_stays(bc_network *network, const bc_snapshot *own,
                          const bc_fit_options *options, bc_strings *warnings)
{
    const bc_stays_options *set = &options->stays;
    double fitted = isnan(set->branches.p_icu) ? 0 : icu_share(own);
    if (fitted > 0)
        scale_icu(network, own, set->branches.p_icu / fitted, options->horizon_days);
    else if (set->branches.p_icu > 0)
        bc_strings_add(warnings,
                       "stays.p_icu is not used, as no patient has shown the way to the ICU");
    for (int i = 0; i < own->unit_count * BC_ENTRIES; i++) {
        bool icu = own->units[i / BC_ENTRIES].class == BC_ICU;
        const bc_law_option *law = &set->laws[icu ? BC_STAGE_ICU : BC_STAGE_WARD];
        if (law->fixed == BC_LAW_GIVEN)
            set_law(&network->units[i / BC_ENTRIES].nodes[i % BC_ENTRIES], &law->law);
    }
    if (!isnan(set->branches.p_direct) || !isnan(set->branches.p_step_down) ||
        set->laws[BC_STAGE_BEFORE_ICU].fixed || set->laws[BC_STAGE_AFTER_ICU].fixed)
        bc_strings_add(warnings,
                       "with named units only stays.ward, stays.icu and stays.p_icu can be "
                       "set: the other stays and branches follow the data");
}
