#include "history/delay/rule.h"

#include "stats/scalar.h"

#include <math.h>

enum { LEAST_EXPORTS = 3 };

/* A share, as the quotient of two sums over counts. */
typedef struct {
    double above, below;
    int count;
} quotient;

static double base_of(bc_delay_base base, const bc_reported *count)
{
    const double bases[] = {0, count->said, count->admitted, count->usual,
                            count->usual - count->said};
    return bases[base];
}

/* A shortfall has either sign, so it is fitted by least squares. The others are ratios of sums. */
static quotient with(quotient sum, bc_delay_base base, const bc_reported *count, int sign)
{
    double size = base_of(base, count), weight = base == BC_DELAY_OF_SHORTFALL ? size : 1;
    return (quotient){sum.above + sign * weight * (count->final - count->said),
                      sum.below + sign * weight * size, sum.count + sign};
}

static bc_delay_rule rule_of(bc_delay_base base, quotient sum, bool by_weekday)
{
    double share = sum.below > 1e-6 ? sum.above / sum.below : 0;
    return (bc_delay_rule){.base = base,
                           .share = base == BC_DELAY_OF_SHORTFALL ? bc_clamp(share, 0, 1) : share,
                           .by_weekday = by_weekday};
}

double bc_delay_rule_missing(const bc_delay_rule *rule, const bc_reported *count)
{
    return fmax(rule->share * base_of(rule->base, count), -count->said);
}

/* Fits one kind of rule, and gives the summed error of leaving out each count in turn. */
static double try_rule(const bc_reported *past, int count, int weekday, bool may_fall,
                       bc_delay_rule *rule)
{
    bc_delay_base base = rule->base;
    quotient all = {0}, weekdays[BC_WEEK] = {0};
    for (const bc_reported *one = past; one < past + count; one++) {
        all = with(all, base, one, 1);
        weekdays[one->weekday] = with(weekdays[one->weekday], base, one, 1);
    }
    bool own_day = rule->by_weekday && weekdays[weekday].count >= LEAST_EXPORTS;
    *rule = rule_of(base, own_day ? weekdays[weekday] : all, rule->by_weekday);
    double misses = 0, squares = 0, said = 0, final = 0;
    for (const bc_reported *one = past; one < past + count; one++) {
        bool own = rule->by_weekday && weekdays[one->weekday].count >= LEAST_EXPORTS;
        bc_delay_rule others =
            rule_of(base, with(own ? weekdays[one->weekday] : all, base, one, -1), own);
        double missing = bc_delay_rule_missing(&others, one);
        double miss = one->final - one->said - (may_fall ? missing : fmax(missing, 0));
        misses += fabs(miss);
        if (!own_day || one->weekday == weekday) {
            squares += miss * miss;
            said += one->said;
            final += one->final;
            rule->exports++;
        }
    }
    rule->complete = final > 0 ? said / final : NAN;
    rule->error = final > 0 ? sqrt(squares * rule->exports) / final : 0;
    return misses;
}

bc_delay_rule bc_delay_rule_learn(const bc_reported *past, int count, int weekday, bool may_fall)
{
    bc_delay_rule best = {BC_DELAY_NONE};
    if (count < LEAST_EXPORTS)
        return best;
    double least = try_rule(past, count, weekday, may_fall, &best);
    /* From the simplest on, each must beat the best so far by about a standard error. */
    double clear_gain = 1 - 1 / sqrt(count + 1);
    for (int by_weekday = 0; by_weekday < 2; by_weekday++)
        for (bc_delay_base base = BC_DELAY_OF_SAID; base < BC_DELAY_BASES; base++) {
            bc_delay_rule rule = {.base = base, .by_weekday = by_weekday};
            double error = try_rule(past, count, weekday, may_fall, &rule);
            if (error < clear_gain * least) {
                best = rule;
                least = error;
            }
        }
    return best;
}
