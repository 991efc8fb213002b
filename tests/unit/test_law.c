#include "support/suite.h"

#include "stats/law.h"

#include <gsl/gsl_cdf.h>
#include <math.h>

static const bc_law laws[] = {
    {BC_WEIBULL, {1.43, 28.677}}, {BC_LOGNORMAL, {2.275, 1.07}}, {BC_TRIANGULAR, {10, 13, 18}}};

START_TEST(survival_is_the_textbook_one)
{
    ck_assert_double_eq_tol(bc_law_survival(&laws[0], 20), gsl_cdf_weibull_Q(20, 28.677, 1.43),
                            1e-12);
    ck_assert_double_eq_tol(bc_law_survival(&laws[1], 20), gsl_cdf_lognormal_Q(20, 2.275, 1.07),
                            1e-12);
    ck_assert_double_eq_tol(bc_law_survival(&laws[2], 13), 5.0 / 8, 1e-12);
    ck_assert_double_eq_tol(bc_law_survival(&laws[2], 16), 4.0 / 40, 1e-12);
}
END_TEST

START_TEST(means_are_those_of_the_navarre_table)
{
    ck_assert_double_eq_tol(bc_law_mean(&laws[0]), 26.053, 0.002);
    ck_assert_double_eq_tol(bc_law_mean(&laws[1]), 17.241, 0.005);
    ck_assert_double_eq_tol(bc_law_mean(&laws[2]), 41.0 / 3, 1e-12);
}
END_TEST

START_TEST(the_hazard_inverts_and_scales)
{
    const bc_law *law = &laws[_i];
    for (int days = 11; days < 18; days++)
        ck_assert_double_eq_tol(bc_law_days_at_hazard(law, bc_law_cumulative_hazard(law, days)),
                                days, 1e-8);
    bc_law doubled = bc_law_scaled(law, 2);
    ck_assert_double_eq_tol(bc_law_survival(&doubled, 28), bc_law_survival(law, 14), 1e-12);
}
END_TEST

START_TEST(the_hazard_is_finite_where_survival_underflows)
{
    bc_law narrow = {BC_LOGNORMAL, {0, 0.1}};
    double z = log(100) / 0.1; /* Mills's ratio gives the tail */
    ck_assert_double_eq_tol(bc_law_cumulative_hazard(&narrow, 100),
                            z * z / 2 + log(z * sqrt(2 * M_PI)), 1e-3);
}
END_TEST

START_TEST(laws_are_read_and_written)
{
    bc_law law;
    bc_error error;
    ck_assert(bc_law_parse("Weibull( 1.03 , 15 )", &law, &error));
    ck_assert_str_eq(bc_law_format(&law).text, "weibull(1.03,15)");
    const char *wrong[] = {"weibull(1)",    "weibull(1,2,3)",     "weibull(0,5)",      "gamma(1,2)",
                           "weibull(1,2)x", "lognormal(nan,0.5)", "triangular(5,3,8)", "weibull"};
    for (size_t i = 0; i < BC_COUNT(wrong); i++)
        ck_assert_msg(!bc_law_parse(wrong[i], &law, &error), "%s", wrong[i]);
}
END_TEST

void bc_add_tests(TCase *tests)
{
    tcase_add_test(tests, survival_is_the_textbook_one);
    tcase_add_test(tests, means_are_those_of_the_navarre_table);
    tcase_add_loop_test(tests, the_hazard_inverts_and_scales, 0, BC_COUNT(laws));
    tcase_add_test(tests, the_hazard_is_finite_where_survival_underflows);
    tcase_add_test(tests, laws_are_read_and_written);
}
