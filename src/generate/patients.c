#include "generate/patients.h"

#include "stats/law.h"
#include "stats/random.h"

#include <math.h>
#include <stdlib.h>

enum { STEP_ADMISSIONS, STEP_PEOPLE, STEP_PATHS, STEP_DURATIONS };

/* Which of `count` shares, laid end to end from 0 to 1, holds `position`. */
static int share_at(const double *shares, int count, double position)
{
    int found = 0;
    for (int i = 0; i < count && position >= 0; i++) {
        if (shares[i] > 0) /* so that rounding never leads to an empty share */
            found = i;
        position -= shares[i];
    }
    return found;
}

/* A multinomial draw over the days, as one binomial for each day against all the later ones. */
static bc_population admit(const bc_generator *generator, const bc_admission_curve *curve,
                           bc_random random)
{
    double *from_day_on = bc_alloc((size_t)curve->days + 1, sizeof *from_day_on);
    for (int i = curve->days - 1; i >= 0; i--)
        from_day_on[i] = curve->admissions[i] + from_day_on[i + 1];
    int left = generator->patients;
    if (left == 0)
        left = bc_random_poisson(&random, from_day_on[0]);

    bc_population cohort = {bc_alloc((size_t)left, sizeof *cohort.patients), 0};
    for (int i = 0; i < curve->days && left > 0; i++) {
        double chance = curve->admissions[i] / from_day_on[i];
        int today = chance < 1 ? bc_random_binomial(&random, left, chance) : left;
        for (left -= today; today > 0; today--)
            cohort.patients[cohort.count++].days[0] = curve->first_day + i;
    }
    free(from_day_on);
    return cohort;
}

static void draw_comorbidities(const bc_generator *generator, bc_synthetic_patient *patient,
                               bc_random *random)
{
    bool may_be_pregnant = !patient->male && generator->ages[patient->age_range].may_be_pregnant;
    for (int i = 0; i < BC_COMORBIDITIES; i++)
        if (bc_random_uniform(random) < generator->comorbidities[i].share &&
            (i != BC_PREGNANCY || may_be_pregnant)) {
            patient->comorbidities |= 1U << i;
            patient->risk *= generator->comorbidities[i].odds;
        }
}

static void draw_people(const bc_generator *generator, bc_population cohort, bc_random random)
{
    double age_shares[BC_MAX_AGE_RANGES];
    for (int age = 0; age < generator->age_count; age++)
        age_shares[age] = generator->ages[age].share;
    for (int i = 0; i < cohort.count; i++) {
        bc_synthetic_patient *patient = &cohort.patients[i];
        patient->male = bc_random_uniform(&random) < generator->male.share;
        patient->age_range = share_at(age_shares, generator->age_count, bc_random_uniform(&random));
        patient->risk =
            generator->ages[patient->age_range].odds * (patient->male ? generator->male.odds : 1);
        draw_comorbidities(generator, patient, &random);
    }
}

static void draw_paths_at_random(const bc_generator *generator, bc_population cohort,
                                 bc_random random)
{
    for (int i = 0; i < cohort.count; i++) {
        bc_synthetic_patient *patient = &cohort.patients[i];
        patient->path = share_at(generator->ages[patient->age_range].path_shares, BC_CARE_PATHS,
                                 bc_random_uniform(&random));
    }
}

typedef struct {
    int group, patient;
    double risk;
    uint64_t lot; /* settles ties of risk, which are many */
} ranked;

static int compare_ranked(const void *left, const void *right)
{
    const ranked *a = left, *b = right;
    if (a->group != b->group)
        return a->group - b->group;
    if (a->risk != b->risk)
        return a->risk < b->risk ? -1 : 1;
    return a->lot != b->lot ? (a->lot < b->lot ? -1 : 1) : a->patient - b->patient;
}

/* Gives the paths out along a group in rising order of risk, in the mean shares of its members'
 * ages. The random offset keeps those shares right on average however small the group. */
static void deal_paths(const bc_generator *generator, bc_population cohort, const ranked *group,
                       int count, double offset)
{
    double shares[BC_CARE_PATHS] = {0};
    for (int i = 0; i < count; i++) {
        const bc_age_range *age = &generator->ages[cohort.patients[group[i].patient].age_range];
        for (int path = 0; path < BC_CARE_PATHS; path++)
            shares[path] += age->path_shares[path] / count;
    }
    for (int i = 0; i < count; i++)
        cohort.patients[group[i].patient].path =
            share_at(shares, BC_CARE_PATHS, (i + offset) / count);
}

static void draw_paths_by_risk(const bc_generator *generator, bc_population cohort,
                               bc_random random)
{
    bool within_age = generator->path_rule == BC_PATHS_BY_RISK_IN_AGE;
    ranked *order = bc_alloc((size_t)cohort.count, sizeof *order);
    for (int i = 0; i < cohort.count; i++)
        order[i] = (ranked){within_age ? cohort.patients[i].age_range : 0, i,
                            cohort.patients[i].risk, bc_random_bits(&random)};
    qsort(order, (size_t)cohort.count, sizeof *order, compare_ranked);
    for (int first = 0, end = 0; first < cohort.count; first = end) {
        while (end < cohort.count && order[end].group == order[first].group)
            end++;
        deal_paths(generator, cohort, order + first, end - first, bc_random_uniform(&random));
    }
    free(order);
}

/* A Weibull stage starts at any hour, and counts the midnights that it spans. */
static int draw_weibull_days(const bc_law *unit_mean, double mean_days, bc_random *random)
{
    double days = mean_days * bc_law_days_at_hazard(unit_mean, -log(bc_random_uniform(random)));
    return (int)(days + bc_random_uniform(random));
}

static void draw_durations(const bc_generator *generator, bc_population cohort, bc_random random)
{
    bool poisson = generator->weibull_shape == 0;
    bc_law weibull = {BC_WEIBULL, {poisson ? 1 : generator->weibull_shape, 1}};
    weibull = bc_law_scaled(&weibull, 1 / bc_law_mean(&weibull));
    for (int i = 0; i < cohort.count; i++) {
        bc_synthetic_patient *patient = &cohort.patients[i];
        const double *means = generator->ages[patient->age_range].mean_days[patient->path];
        for (int stage = 0; stage < BC_CARE_STAGES; stage++) {
            patient->days[stage + 1] = patient->days[stage];
            if (means[stage] == 0)
                continue;
            int days = poisson ? bc_random_poisson(&random, means[stage])
                               : draw_weibull_days(&weibull, means[stage], &random);
            patient->days[stage + 1] += BC_MAX(days, 1);
        }
    }
}

bc_population bc_population_draw(const bc_generator *generator, const bc_admission_curve *curve,
                                 uint64_t stream)
{
    uint64_t seed = generator->seed;
    bc_population cohort = admit(generator, curve, bc_random_stream(seed, stream, STEP_ADMISSIONS));
    draw_people(generator, cohort, bc_random_stream(seed, stream, STEP_PEOPLE));
    if (generator->path_rule == BC_PATHS_AT_RANDOM)
        draw_paths_at_random(generator, cohort, bc_random_stream(seed, stream, STEP_PATHS));
    else
        draw_paths_by_risk(generator, cohort, bc_random_stream(seed, stream, STEP_PATHS));
    draw_durations(generator, cohort, bc_random_stream(seed, stream, STEP_DURATIONS));
    return cohort;
}
