#include "support/suite.h"

#include "generate/patients.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    bc_generator generator;
    bc_admission_curve curve;
} hospital;

/* `text` is lines of the [generate] section. */
static hospital read_hospital(const char *text)
{
    bc_settings *settings = bc_settings_new();
    bc_buffer file = {0};
    bc_buffer_printf(&file, "[generate]\n%s", text);
    hospital made;
    bc_strings warnings = {0};
    bc_error error = {0};
    bool ok =
        bc_settings_read_text(settings, file.data, file.length, &error) &&
        bc_generator_read(settings, &made.generator, &error) &&
        bc_admission_curve_read(settings, &(bc_admission_curve){0}, &made.curve, &warnings, &error);
    ck_assert_msg(ok, "%s", error.message);
    ck_assert_int_eq(warnings.count, 0);
    free(file.data);
    bc_settings_free(settings);
    return made;
}

static void assert_share(int count, int total, double share)
{
    ck_assert_double_eq_tol(count, total * share, 4.5 * sqrt(total * share * (1 - share)));
}

/* Ranking three patients must not always put the last of them on the worst path. */
START_TEST(tiny_hospitals_keep_the_shares_on_average)
{
    enum { HOSPITALS = 5000 };
    hospital tiny = read_hospital("patients = 3\nshare_age = 0,0,0,0,0,0,1,0,0");
    tiny.generator.path_rule = (bc_path_rule)_i;
    int counts[BC_CARE_PATHS] = {0};
    for (int stream = 0; stream < HOSPITALS; stream++) {
        bc_population cohort = bc_population_draw(&tiny.generator, &tiny.curve, (uint64_t)stream);
        for (int i = 0; i < cohort.count; i++)
            counts[cohort.patients[i].path]++;
        free(cohort.patients);
    }
    const double table_3_at_65[] = {0.816, 0.035, 0.035, 0.115};
    for (int path = 0; path < BC_CARE_PATHS; path++)
        assert_share(counts[path], 3 * HOSPITALS, table_3_at_65[path] / 1.001);
    free(tiny.curve.admissions);
}
END_TEST

START_TEST(ties_of_risk_do_not_favour_early_admissions)
{
    hospital alike = read_hospital("patients = 20000\nshare_age = 0,0,0,0,0,0,0,0,1\nmodel = b");
    alike.generator.male.odds = 1;
    for (int i = 0; i < BC_COMORBIDITIES; i++)
        alike.generator.comorbidities[i].share = 0;
    bc_population cohort = bc_population_draw(&alike.generator, &alike.curve, 0);
    int early_deaths = 0;
    for (int i = 0; i < 10000; i++)
        early_deaths += cohort.patients[i].path == BC_CARE_R4;
    assert_share(early_deaths, 10000, 0.489);
    free(cohort.patients);
    free(alike.curve.admissions);
}
END_TEST

/* The chance that a stage of mean 9 takes at most `days`. For the Weibull law that is its
 * distribution function, averaged over the hour at which the stage starts. */
static double chance_within(bool weibull, int days)
{
    if (!weibull)
        return gsl_cdf_poisson_P((unsigned)days, 9);
    double sum = 0;
    for (int i = 0; i < 100; i++)
        sum += gsl_cdf_weibull_P(days + (i + 0.5) / 100, 9 / tgamma(1 + 1 / 1.3), 1.3);
    return sum / 100;
}

START_TEST(stage_days_follow_their_law)
{
    hospital site = read_hospital(_i ? "days_r1_observation = 9\ndurations = weibull\n"
                                       "weibull_shape = 1.3"
                                     : "days_r1_observation = 9");
    site.generator.patients = 100000;
    bc_population cohort = bc_population_draw(&site.generator, &site.curve, 0);
    for (int days = 1; days <= 20; days++) {
        int within = 0, total = 0;
        for (int i = 0; i < cohort.count; i++) {
            const bc_synthetic_patient *patient = &cohort.patients[i];
            total += patient->path == BC_CARE_R1;
            within += patient->path == BC_CARE_R1 && patient->days[1] - patient->days[0] <= days;
        }
        assert_share(within, total, chance_within(_i, days));
    }
    free(cohort.patients);
    free(site.curve.admissions);
}
END_TEST

START_TEST(a_steady_rate_gives_poisson_days)
{
    enum { DAYS = 10958 };
    hospital steady = read_hospital("rate = 2\nfrom = 1990-01-01\nto = 2020-01-01");
    ck_assert_int_eq(steady.curve.days, DAYS);
    bc_population cohort = bc_population_draw(&steady.generator, &steady.curve, 0);
    int *admissions = bc_alloc(DAYS, sizeof *admissions);
    for (int i = 0; i < cohort.count; i++)
        admissions[cohort.patients[i].days[0] - steady.curve.first_day]++;
    for (int most = 0; most <= 6; most++) {
        int days = 0;
        for (int day = 0; day < DAYS; day++)
            days += admissions[day] <= most;
        assert_share(days, DAYS, gsl_cdf_poisson_P((unsigned)most, 2));
    }
    free(admissions);
    free(cohort.patients);
    free(steady.curve.admissions);
}
END_TEST

void bc_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, tiny_hospitals_keep_the_shares_on_average, 0, 3);
    tcase_add_test(tests, ties_of_risk_do_not_favour_early_admissions);
    tcase_add_loop_test(tests, stage_days_follow_their_law, 0, 2);
    tcase_add_test(tests, a_steady_rate_gives_poisson_days);
}
