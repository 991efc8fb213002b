#include "support/suite.h"

#include "stats/auroc.h"
#include "stats/cox.h"
#include "stats/random.h"

#include <math.h>

enum { ROWS = 150, COLUMNS = 3, LAST_DAY = 12 };

typedef struct {
    int start[ROWS], stop[ROWS];
    bool event[ROWS];
    double weight[ROWS];
    float x[ROWS][COLUMNS];
} sample;

static const double no_penalty[COLUMNS], some_penalty[COLUMNS] = {1, 5, 0.5};

static bc_cox_data data_of(const sample *s)
{
    return (bc_cox_data){ROWS, COLUMNS, LAST_DAY, s->start, s->stop, s->event, s->weight, s->x[0]};
}

/* Heavy ties, late entry, censoring and weights. */
static sample make_sample(void)
{
    bc_random random = bc_random_stream(1, 0, 0);
    sample s;
    for (int i = 0; i < ROWS; i++) {
        s.x[i][0] = (float)bc_random_normal(&random);
        s.x[i][1] = (float)bc_random_below(&random, 2);
        s.x[i][2] = (float)(50 + 10 * bc_random_normal(&random));
        double days = -4 * log(bc_random_uniform(&random)) / exp(0.7 * s.x[i][0] - s.x[i][1]);
        s.start[i] = (int)bc_random_below(&random, 4);
        s.stop[i] = (int)fmin(s.start[i] + ceil(days), LAST_DAY);
        s.event[i] = bc_random_uniform(&random) < 0.7;
        s.weight[i] = 0.5 + bc_random_uniform(&random);
    }
    return s;
}

/* Efron's likelihood, straight from its definition. */
static double likelihood(const sample *s, const double *beta, const double *penalties)
{
    double sum = 0;
    for (int t = 1; t <= LAST_DAY; t++) {
        double at_risk = 0, failing = 0, weight = 0;
        int events = 0;
        for (int i = 0; i < ROWS; i++) {
            double eta = beta[0] * s->x[i][0] + beta[1] * s->x[i][1] + beta[2] * s->x[i][2];
            at_risk += s->start[i] < t && t <= s->stop[i] ? s->weight[i] * exp(eta) : 0;
            if (s->event[i] && s->stop[i] == t) {
                failing += s->weight[i] * exp(eta);
                weight += s->weight[i];
                events++;
                sum += s->weight[i] * eta;
            }
        }
        for (int k = 0; k < events; k++)
            sum -= weight / events * log(at_risk - failing * k / events);
    }
    for (int j = 0; j < COLUMNS; j++)
        sum -= penalties[j] * beta[j] * beta[j] / 2;
    return sum;
}

START_TEST(the_fit_is_the_top_of_the_likelihood)
{
    const double *penalties = _i ? some_penalty : no_penalty, step = 1e-5;
    sample s = make_sample();
    bc_cox_data data = data_of(&s);
    bc_cox_term terms[COLUMNS];
    bc_cox_fit(&data, penalties, terms);
    for (int j = 0; j < COLUMNS; j++) {
        double beta[] = {terms[0].coefficient, terms[1].coefficient, terms[2].coefficient};
        beta[j] += step;
        double above = likelihood(&s, beta, penalties);
        beta[j] -= 2 * step;
        ck_assert_int_eq(terms[j].status, BC_COX_FITTED);
        ck_assert_double_eq_tol((above - likelihood(&s, beta, penalties)) / (2 * step), 0, 1e-5);
    }
}
END_TEST

/* With risk r for x = 1 the likelihood is r/(2r+1) * 1/(r+1), which peaks at r^2 = 1/2. */
START_TEST(three_patients_give_the_exact_answer)
{
    bc_cox_data data = {3,
                        1,
                        3,
                        (int[]){0, 0, 0},
                        (int[]){1, 2, 3},
                        (bool[]){true, true, false},
                        (double[]){1, 1, 1},
                        (float[]){1, 0, 1}};
    bc_cox_term term;
    bc_cox_fit(&data, no_penalty, &term);
    double r = sqrt(0.5), information = 2 * r / pow(2 * r + 1, 2) + r / pow(r + 1, 2);
    ck_assert_double_eq_tol(term.coefficient, log(r), 1e-10);
    ck_assert_double_eq_tol(term.standard_error, 1 / sqrt(information), 1e-6);

    double events[4], exposure[4];
    bc_cox_baseline(&data, &term, data.event, events, exposure);
    ck_assert_double_eq_tol(events[1] / exposure[1], 1 / (2 * r + 1), 1e-10);
    ck_assert_double_eq_tol(events[2] / exposure[2], 1 / (r + 1), 1e-10);
    ck_assert_double_eq(events[3], 0);
}
END_TEST

START_TEST(a_constant_or_repeated_column_is_left_out)
{
    sample s = make_sample();
    for (int i = 0; i < ROWS; i++)
        s.x[i][2] = _i ? 3 - 2 * s.x[i][1] : 0.1F;
    bc_cox_data data = data_of(&s);
    bc_cox_term terms[COLUMNS];
    bc_cox_fit(&data, no_penalty, terms);
    ck_assert_int_eq(terms[1].status, BC_COX_FITTED);
    ck_assert_int_eq(terms[2].status, BC_COX_REDUNDANT);
    ck_assert_double_eq(terms[2].coefficient, 0);
}
END_TEST

START_TEST(a_group_without_events_needs_the_penalty)
{
    sample s = make_sample();
    for (int i = 0; i < ROWS; i++)
        s.event[i] &= s.x[i][1] == 0;
    bc_cox_data data = data_of(&s);
    bc_cox_term terms[COLUMNS];
    bc_cox_fit(&data, no_penalty, terms);
    ck_assert_int_eq(terms[0].status, BC_COX_FITTED);
    ck_assert_int_eq(terms[1].status, BC_COX_UNBOUNDED);
    ck_assert_int_eq(terms[2].status, BC_COX_FITTED);
    bc_cox_fit(&data, some_penalty, terms);
    ck_assert_int_eq(terms[1].status, BC_COX_FITTED);
    ck_assert(terms[1].coefficient < -1 && terms[1].coefficient > -5);
}
END_TEST

START_TEST(auroc_is_the_weighted_share_of_pairs)
{
    /* The case of weight 2 beats 1 and ties with 3; that of weight 1 beats both: 9 of 12. */
    bc_scored items[] = {{0.5, 2, true}, {0.9, 1, true}, {0.5, 3, false}, {0.1, 1, false}};
    ck_assert_double_eq_tol(bc_auroc(items, 4), 0.75, 1e-12);
    ck_assert_double_nan(bc_auroc(items, 1));
}
END_TEST

void bc_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_fit_is_the_top_of_the_likelihood, 0, 2);
    tcase_add_test(tests, three_patients_give_the_exact_answer);
    tcase_add_loop_test(tests, a_constant_or_repeated_column_is_left_out, 0, 2);
    tcase_add_test(tests, a_group_without_events_needs_the_penalty);
    tcase_add_test(tests, auroc_is_the_weighted_share_of_pairs);
}
