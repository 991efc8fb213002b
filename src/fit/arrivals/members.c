#include "fit/arrivals/members.h"

#include "fit/arrivals/wave.h"
#include "stats/scalar.h"

#include <string.h>

const char *const bc_member_names[] = {"trend", "momentum", "wave", "region",
                                       "cases", "census",   "curve"};

/* The members' weights before any errors are seen, as parts. */
static const double TREND_PRIOR = 1;
static const double MOMENTUM_PRIOR = 0.25;
static const double WAVE_PRIOR = 1.5;
static const double REGION_PRIOR = 6;
static const double CASES_PRIOR = 0.5;
static const double CENSUS_PRIOR = 2;
static const double CENSUS_BESIDE_CASES_PRIOR = 3;

static const double MOMENTUM_DAMPING = 0.99;
/* A site's share of its region is taken over about this many days. */
static const double REGION_LEVEL_HALF_LIFE = 9;
/* With its growth this many standard errors from the region's, it keeps 1/e of that member. */
static const double AGREEMENT_Z = 5;

/* No member may differ from the trend by more than this factor, lest one rule the blend. */
static const double FURTHEST_FACTOR = 5;

bc_ensemble bc_ensemble_choose(const bc_course *course, const bc_arrivals_options *options)
{
    bc_ensemble ensemble = {
        .course = course, .curve = options->curve, .final_size = options->final_size};
    double *priors = ensemble.priors, sum = 0;
    bool automatic = options->model == BC_ARRIVALS_AUTO;
    if (!automatic || !isnan(ensemble.final_size)) {
        priors[automatic || options->model == BC_ARRIVALS_CURVE ? BC_MEMBER_CURVE
                                                                : BC_MEMBER_TREND] = 1;
        return ensemble;
    }
    bool from_cases = course->history->source == BC_SERIES_CASES;
    priors[BC_MEMBER_TREND] = TREND_PRIOR;
    priors[BC_MEMBER_MOMENTUM] = MOMENTUM_PRIOR;
    priors[BC_MEMBER_WAVE] = WAVE_PRIOR;
    priors[BC_MEMBER_REGION] = course->region.trends ? REGION_PRIOR : 0;
    priors[BC_MEMBER_CASES] = course->cases.trends ? CASES_PRIOR : 0;
    if (course->implied.trends)
        priors[BC_MEMBER_CENSUS] = from_cases ? CENSUS_BESIDE_CASES_PRIOR : CENSUS_PRIOR;
    for (int member = 0; member < BC_MEMBERS; member++)
        sum += priors[member];
    for (int member = 0; member < BC_MEMBERS; member++)
        priors[member] /= sum;
    return ensemble;
}

/* The index of one of the history's days in its whole source. */
static int whole_index(const bc_history *history, int day)
{
    return day + history->whole_days + history->incomplete_days - history->days;
}

bool bc_ensemble_curve(const bc_ensemble *ensemble, int today, bc_growth *curve)
{
    const bc_history *history = ensemble->course->history;
    *curve = (bc_growth){0};
    bool fitted =
        history->whole_source
            ? bc_growth_fit(ensemble->curve, history->whole_source,
                            BC_MAX(BC_MIN(whole_index(history, today) + 1, history->whole_days), 0),
                            ensemble->final_size, curve)
            : bc_growth_fit(ensemble->curve, ensemble->course->own.counts, today + 1,
                            ensemble->final_size, curve);
    if (history->whole_source)
        curve->first -= whole_index(history, 0);
    return fitted && (!isnan(ensemble->final_size) || !bc_growth_runs_away(curve));
}

bc_ensemble bc_ensemble_in_use(const bc_ensemble *ensemble)
{
    bc_growth curve;
    if (ensemble->priors[BC_MEMBER_CURVE] == 0 ||
        bc_ensemble_curve(ensemble, ensemble->course->history->days - 1, &curve))
        return *ensemble;
    return (bc_ensemble){.course = ensemble->course, .priors[BC_MEMBER_TREND] = 1};
}

static bool project_curve(const bc_ensemble *ensemble, int today, int days, double *rates)
{
    bc_growth curve;
    if (!bc_ensemble_curve(ensemble, today, &curve))
        return false;
    for (int h = 0, t = today - curve.first; h < days; h++, t++)
        rates[h] = bc_growth_at(&curve, t + 1) - bc_growth_at(&curve, t);
    return true;
}

static bool project_wave(const bc_signal *signal, int today, int days, double *rates)
{
    bc_wave wave;
    if (!bc_wave_fit(signal->counts, signal->trends, today, &wave))
        return false;
    bc_wave_project(&wave, days, rates);
    return true;
}

/* A signal's trend, times `factor`. */
static bool project_other(const bc_signal *signal, int today, int days, double factor,
                          double *rates)
{
    if (signal->trends[today].rate == 0 || !isfinite(factor))
        return false;
    bc_trend_project(&signal->trends[today], days, rates);
    for (int h = 0; h < days; h++)
        rates[h] *= factor;
    return true;
}

/* The site's recent share of the region. */
static double share_of_region(const bc_signal *site, const bc_signal *region, int today)
{
    double own = 0, all = 0, weight = 1, fade = bc_fade(1, REGION_LEVEL_HALF_LIFE);
    for (int t = today; t >= 0 && weight > 0.01; t--, weight *= fade) {
        own += weight * site->filled[t];
        all += weight * region->filled[t];
    }
    return own / all;
}

/* The further the site's own growth is from the region's, the less the region has to say. */
static bool project_region(const bc_course *course, int today, int days, double *rates)
{
    const bc_trend *own = &course->own.trends[today], *all = &course->region.trends[today];
    double alone[BC_MAX_HORIZON];
    if (own->rate == 0 ||
        !project_other(&course->region, today, days,
                       share_of_region(&course->own, &course->region, today), rates))
        return false;
    double z = (own->slope - all->slope) / sqrt(own->drift.slope_variance);
    double agreement = exp(-bc_square(z / AGREEMENT_Z));
    bc_trend_project(own, days, alone);
    for (int h = 0; h < days; h++)
        rates[h] = alone[h] * pow(rates[h] / alone[h], agreement);
    return true;
}

static void project_momentum(const bc_trend *trend, int days, double *rates)
{
    double rate = trend->rate, slope = trend->slope;
    for (int h = 0; h < days; h++, slope *= MOMENTUM_DAMPING)
        rates[h] = rate *= exp(slope);
}

static bool project_member(const bc_ensemble *ensemble, bc_member member, int today, int days,
                           double *flow)
{
    const bc_course *course = ensemble->course;
    bool spoke = true;
    switch (member) {
    case BC_MEMBER_CASES:
        if (!project_other(&course->cases, today, days, 1, flow))
            return false;
        bc_signal_delay(&course->cases, today, days, flow);
        for (int h = 0; h < days; h++)
            flow[h] *= course->case_ratios[today].ratio;
        return true;
    case BC_MEMBER_CENSUS:
        return project_other(&course->implied, today, days,
                             1 / bc_course_unit_gain(course, course->history->lead, today), flow);
    case BC_MEMBER_MOMENTUM:
        project_momentum(&course->own.trends[today], days, flow);
        break;
    case BC_MEMBER_WAVE:
        spoke = project_wave(&course->own, today, days, flow);
        break;
    case BC_MEMBER_REGION:
        spoke = project_region(course, today, days, flow);
        break;
    case BC_MEMBER_CURVE:
        spoke = project_curve(ensemble, today, days, flow);
        break;
    default:
        bc_trend_project(&course->own.trends[today], days, flow);
    }
    if (spoke)
        bc_signal_delay(&course->own, today, days, flow);
    return spoke;
}

void bc_ensemble_project(const bc_ensemble *ensemble, int today, int days, bc_projections *out)
{
    const double *trend = out->flows[BC_MEMBER_TREND];
    for (int member = 0; member < BC_MEMBERS; member++) {
        double *flow = out->flows[member];
        bool wanted = member == BC_MEMBER_TREND || ensemble->priors[member] > 0;
        out->spoke[member] =
            wanted && project_member(ensemble, (bc_member)member, today, days, flow);
        if (!out->spoke[member])
            memcpy(flow, trend, (size_t)days * sizeof *flow);
        for (int h = 0; member != BC_MEMBER_CURVE && h < days; h++)
            flow[h] = bc_clamp(flow[h], trend[h] / FURTHEST_FACTOR, trend[h] * FURTHEST_FACTOR);
    }
}

void bc_ensemble_blend(const bc_projections *projections, const double *weights, int days,
                       double *flow)
{
    for (int h = 0; h < days; h++) {
        double log_flow = 0;
        for (int member = 0; member < BC_MEMBERS; member++)
            if (weights[member] > 0)
                log_flow += weights[member] * log(projections->flows[member][h]);
        flow[h] = exp(log_flow);
    }
}
