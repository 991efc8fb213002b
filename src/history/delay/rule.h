/* How much a count of a certain age still lacks, learnt from counts that once were of that age. */
#pragma once

#include "base/date.h"

/* One export's count of one day. */
typedef struct {
    double said;     /* what the export had */
    double usual;    /* see bc_usual_count; the same as `said` where there is none */
    double admitted; /* the admissions that it had for the four days up to this one, or 0 */
    double final;    /* what it came to; not used of the count that is to be completed */
    int weekday;
} bc_reported;

/* What is missing is a share of one of these. */
typedef enum {
    BC_DELAY_NONE,
    BC_DELAY_OF_SAID,      /* the chain ladder: best where the true counts swing widely */
    BC_DELAY_OF_ADMITTED,  /* in a wave, what a census lacks turns sooner than the census */
    BC_DELAY_OF_USUAL,     /* Bornhuetter and Ferguson's rule: best where few are in yet */
    BC_DELAY_OF_SHORTFALL, /* usual - said: best where the delay itself varies */
    BC_DELAY_BASES
} bc_delay_base;

typedef struct {
    bc_delay_base base;
    double share;
    bool by_weekday; /* the share is that of one weekday, where it has enough counts */
    int exports;     /* how many it was learnt from; 0 if it was set */
    double complete; /* over those, what was said as a share of what it came to */
    double error;    /* its root mean square error on those, as a share of their counts */
} bc_delay_rule;

/* The rule that best foretells each of the past counts from the others, for a count of `weekday`.
 * A correction that came once foretells nothing, so it leaves BC_DELAY_NONE. A count `may_fall` if
 * it is a census, which late discharges leave too high. */
bc_delay_rule bc_delay_rule_learn(const bc_reported *past, int count, int weekday, bool may_fall);

/* What the count lacks; it may be negative. */
double bc_delay_rule_missing(const bc_delay_rule *rule, const bc_reported *count);
