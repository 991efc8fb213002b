#include "fit/stays/censored.h"

#include "fit/kernel.h"
#include "stats/minimise.h"
#include "stats/scalar.h"

static const double LONGEST_MEAN_DAYS = 365;
static const double WORST_LOG_MEDIAN_SE = 0.7;
/* Stays that all last the same nights would drive a law to a spike. */
static const double LEAST_SIGMA = 0.03;
/* The sigma that a search starts from, and the sd of its log where it is held. */
static const double USUAL_SIGMA = 0.8, HELD_SD = 0.1;
/* Half a patient each way keeps the share off 0 and 1. */
static const double SHARE_PRIOR = 0.5;

typedef struct {
    const bc_life_table *table;
    bc_censored_fit fit;
} problem;

/* Both families are searched by log median, and by the log of the sigma of the log stay. */
static bc_law law_at(bc_family family, const double *x)
{
    double sigma = LEAST_SIGMA + exp(x[1]);
    if (family == BC_LOGNORMAL)
        return (bc_law){family, {x[0], sigma}};
    return (bc_law){family, {1 / sigma, exp(x[0] - sigma * log(M_LN2))}};
}

/* The variables are those of each law that is fitted, and then the share's log odds. */
static void unpack(const double *x, bc_censored_fit *fit)
{
    bc_law_estimate *laws[] = {&fit->leaving, &fit->moving};
    for (size_t i = 0; i < BC_COUNT(laws); i++)
        if (laws[i]->fit) {
            laws[i]->law = law_at(laws[i]->law.family, x);
            x += 2;
        }
    if (fit->fit_share)
        fit->p_moving = bc_logistic(*x);
}

/* The mean nights of the stays that have ended, and a little. */
static double mean_nights(const double *ends, int length)
{
    double count = 1, nights = 0.5;
    for (int night = 0; night < length; night++) {
        count += ends[night];
        nights += ends[night] * night;
    }
    return nights / count;
}

static int pack(const bc_life_table *table, const bc_censored_fit *fit, double *x)
{
    const double *ends[] = {table->left, table->to_icu};
    const bc_law_estimate *laws[] = {&fit->leaving, &fit->moving};
    int count = 0;
    for (size_t i = 0; i < BC_COUNT(laws); i++)
        if (laws[i]->fit) {
            x[count++] = log(mean_nights(ends[i], table->length));
            x[count++] = log(USUAL_SIGMA);
        }
    if (fit->fit_share)
        x[count++] = bc_logit(bc_clamp(fit->p_moving, 0.01, 0.99));
    return count;
}

static double present(const bc_censored_fit *fit, const bc_law *law, int night)
{
    return isnan(fit->first_night_days) ? bc_law_present(law, night)
                                        : bc_law_survival(law, night + fit->first_night_days);
}

/* Of all who came, the shares still there after a night who will leave, and who will move. */
static void survivors(const bc_censored_fit *fit, int night, double *leavers, double *movers)
{
    double p = fit->p_moving;
    *leavers = (1 - p) * present(fit, &fit->leaving.law, night);
    *movers = p > 0 ? p * present(fit, &fit->moving.law, night) : 0;
}

/* A law that is given may rule out what happened. Such days say nothing about the rest. */
static double term(double count, double chance)
{
    return count > 1e-9 ? count * log(fmax(chance, 1e-30)) : 0;
}

static double negative_log_likelihood(const double *x, void *context)
{
    problem *p = context;
    const bc_life_table *table = p->table;
    unpack(x, &p->fit);
    double share = p->fit.p_moving, leavers = 1 - share, movers = share;
    double sum = p->fit.fit_share && table->to_icu_sum < 1 ? SHARE_PRIOR * log(share) : 0;
    sum += p->fit.fit_share && table->left_sum < 1 ? SHARE_PRIOR * log1p(-share) : 0;
    for (int law = 0; p->fit.holds_shapes && law < p->fit.leaving.fit + p->fit.moving.fit; law++)
        sum -= bc_square((x[2 * law + 1] - log(USUAL_SIGMA)) / HELD_SD) / 2;
    for (int night = 0; night < table->length; night++) {
        double were_leavers = leavers, were_movers = movers, there = leavers + movers;
        survivors(&p->fit, night, &leavers, &movers);
        double stayed = table->at_risk[night] - table->left[night] - table->to_icu[night];
        sum += term(table->left[night], (were_leavers - leavers) / there) +
               term(table->to_icu[night], (were_movers - movers) / there) +
               term(stayed, (leavers + movers) / there);
    }
    return -sum;
}

static bool maximise_families(const bc_life_table *table, bc_censored_fit *fit, const double *start,
                              int variables)
{
    problem p = {table, *fit};
    double x[BC_MAX_VARIABLES], covariance[BC_MAX_VARIABLES][BC_MAX_VARIABLES];
    for (int i = 0; i < variables; i++)
        x[i] = start[i];
    bc_objective objective = {negative_log_likelihood, &p, variables};
    fit->log_likelihood = -bc_minimise(&objective, x);
    if (isnan(fit->log_likelihood))
        return false;
    unpack(x, fit);
    /* A spike has no curvature in its width, and is none the less a sound fit. */
    bool curved = bc_minimise_covariance(&objective, x, covariance), sound = true;
    bc_law_estimate *laws[] = {&fit->leaving, &fit->moving};
    double events[] = {table->left_sum, table->to_icu_sum};
    int next = 0;
    for (size_t i = 0; i < BC_COUNT(laws); i++)
        if (laws[i]->fit) {
            laws[i]->log_median_se = sqrt(curved ? covariance[next][next] : 1 / events[i]);
            sound = sound && laws[i]->log_median_se < WORST_LOG_MEDIAN_SE &&
                    bc_law_mean(&laws[i]->law) < LONGEST_MEAN_DAYS && x[next + 1] < log(3);
            next += 2;
        }
    if (fit->fit_share)
        fit->p_moving_logit_se =
            sqrt(curved ? covariance[next][next] : 1 / (events[0] + 1) + 1 / (events[1] + 1));
    return sound;
}

/* Sets the family to try, unless that is not a choice. */
static bool try_family(bc_law_estimate *estimate, bc_family family)
{
    if (!estimate->fit)
        return family == BC_WEIBULL; /* once is enough */
    if (estimate->any_family)
        estimate->law.family = family;
    return estimate->law.family == family;
}

/* Both families have two parameters, so the least AIC is the greatest likelihood. */
bool bc_censored_maximise(const bc_life_table *table, bc_censored_fit *fit)
{
    double start[BC_MAX_VARIABLES];
    int variables = pack(table, fit, start);
    bc_censored_fit best = {.log_likelihood = -INFINITY};
    for (int leaving = BC_WEIBULL; leaving <= BC_LOGNORMAL; leaving++)
        for (int moving = BC_WEIBULL; moving <= BC_LOGNORMAL; moving++) {
            bc_censored_fit trial = *fit;
            if (try_family(&trial.leaving, (bc_family)leaving) &&
                try_family(&trial.moving, (bc_family)moving) &&
                maximise_families(table, &trial, start, variables) &&
                trial.log_likelihood > best.log_likelihood)
                best = trial;
        }
    if (!isfinite(best.log_likelihood) && !fit->holds_shapes) {
        best = *fit;
        best.holds_shapes = true;
        if (!bc_censored_maximise(table, &best))
            return false;
    }
    if (isfinite(best.log_likelihood))
        *fit = best;
    return isfinite(best.log_likelihood);
}

double bc_censored_expected_moves(const bc_life_table *table, const bc_censored_fit *fit)
{
    double leavers = 1 - fit->p_moving, movers = fit->p_moving, moves = 0;
    for (int night = 0; night < table->length && leavers + movers > 0; night++) {
        double were_movers = movers, there = leavers + movers;
        survivors(fit, night, &leavers, &movers);
        moves += table->at_risk[night] * (were_movers - movers) / there;
    }
    return moves;
}

void bc_censored_curves(const bc_life_table *table, const bc_censored_fit *fit, int count,
                        double *observed, double *fitted)
{
    double share = 1;
    for (int night = 0; night < count; night++) {
        double leavers = 0, movers = 0;
        survivors(fit, night, &leavers, &movers);
        fitted[night] = leavers + movers;
        if (night >= table->length)
            share = NAN;
        else if (table->at_risk[night] > 0)
            share *= 1 - (table->left[night] + table->to_icu[night]) / table->at_risk[night];
        observed[night] = share;
    }
}
