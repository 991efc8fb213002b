#include "generate/parameters.h"

#include "generate/values.h"

#include <math.h>
#include <stdlib.h>

/* Published shares are rounded, so their sum may be this far from 1. */
static const double share_tolerance = 0.0101;
enum { MAX_AGE_YEARS = 120, MAX_MEAN_DAYS = 365 };

static const char *const comorbidity_names[BC_COMORBIDITIES] = {
    "hypertension", "diabetes", "copd",      "cardio", "kidney",
    "cancer",       "obesity",  "pregnancy", "smoking"};

static const char *const share_keys[BC_CARE_PATHS] = {"generate.share_r1", "generate.share_r2",
                                                      "generate.share_r3", "generate.share_r4"};

/* The paper's Table 1: a path has the stages that have a key. */
static const char *const days_keys[BC_CARE_PATHS][BC_CARE_STAGES] = {
    {"generate.days_r1_observation"},
    {"generate.days_r2_observation", "generate.days_r2_nimv", NULL, "generate.days_r2_post"},
    {"generate.days_r3_observation", "generate.days_r3_nimv", "generate.days_r3_imv",
     "generate.days_r3_post"},
    {"generate.days_r4_observation", "generate.days_r4_nimv", "generate.days_r4_imv"},
};

static bc_list_rule by_age(const bc_generator *generator, double min, double max)
{
    return (bc_list_rule){min, max, generator->age_count, .each = "of generate.ages"};
}

static bc_risk_factor read_factor(const bc_settings *settings, const char *name)
{
    char *share = bc_format("generate.share_%s", name), *odds = bc_format("generate.odds_%s", name);
    bc_risk_factor factor = {bc_settings_number(settings, share),
                             bc_settings_number(settings, odds)};
    free(share);
    free(odds);
    return factor;
}

static bool read_ages(const bc_settings *settings, bc_generator *generator, bc_error *error)
{
    bc_strings words = bc_strings_split(bc_settings_text(settings, "generate.ages"), ',');
    int count = generator->age_count = words.count;
    bc_strings_free(&words);
    if (count < 1 || count > BC_MAX_AGE_RANGES)
        return bc_fail(error, BC_USAGE, "generate.ages: needs 1 to %d ages, and has %d",
                       BC_MAX_AGE_RANGES, count);

    double years[BC_MAX_AGE_RANGES], fertile[2];
    if (!bc_generate_list(settings, "generate.ages", by_age(generator, 0, MAX_AGE_YEARS), years,
                          error) ||
        !bc_generate_list(settings, "generate.pregnancy_ages",
                          (bc_list_rule){0, MAX_AGE_YEARS, 2, .each = "end of the range"}, fertile,
                          error))
        return false;
    if (fertile[0] > fertile[1])
        return bc_fail(error, BC_USAGE, "generate.pregnancy_ages: the lower age comes first");
    for (int age = 0; age < count; age++) {
        if (age > 0 && years[age] <= years[age - 1])
            return bc_fail(error, BC_USAGE, "generate.ages: must rise, but %g follows %g",
                           years[age], years[age - 1]);
        generator->ages[age].years = years[age];
        generator->ages[age].may_be_pregnant = years[age] >= fertile[0] && years[age] <= fertile[1];
    }
    return true;
}

static bool read_age_factors(const bc_settings *settings, bc_generator *generator, bc_error *error)
{
    double shares[BC_MAX_AGE_RANGES], odds[BC_MAX_AGE_RANGES], sum = 0;
    if (!bc_generate_list(settings, "generate.share_age", by_age(generator, 0, 1), shares, error) ||
        !bc_generate_list(settings, "generate.odds_age",
                          by_age(generator, BC_MIN_ODDS, BC_MAX_ODDS), odds, error))
        return false;
    for (int age = 0; age < generator->age_count; age++)
        sum += shares[age];
    if (fabs(sum - 1) > share_tolerance)
        return bc_fail(error, BC_USAGE, "generate.share_age: the shares sum to %g, not 1", sum);
    for (int age = 0; age < generator->age_count; age++) {
        generator->ages[age].share = shares[age] / sum;
        generator->ages[age].odds = odds[age];
    }
    return true;
}

static bool read_path_shares(const bc_settings *settings, bc_generator *generator, bc_error *error)
{
    double shares[BC_CARE_PATHS][BC_MAX_AGE_RANGES];
    for (int path = 0; path < BC_CARE_PATHS; path++)
        if (!bc_generate_list(settings, share_keys[path], by_age(generator, 0, 1), shares[path],
                              error))
            return false;
    for (int age = 0; age < generator->age_count; age++) {
        double sum = 0;
        for (int path = 0; path < BC_CARE_PATHS; path++)
            sum += shares[path][age];
        if (fabs(sum - 1) > share_tolerance)
            return bc_fail(error, BC_USAGE, "%s, %s, %s and %s sum to %g at age %g, not 1",
                           share_keys[0], share_keys[1], share_keys[2], share_keys[3], sum,
                           generator->ages[age].years);
        for (int path = 0; path < BC_CARE_PATHS; path++)
            generator->ages[age].path_shares[path] = shares[path][age] / sum;
    }
    return true;
}

static bool read_path_days(const bc_settings *settings, int path, bc_generator *generator,
                           bc_error *error)
{
    bc_list_rule rule = by_age(generator, 0, MAX_MEAN_DAYS);
    rule.one_serves_all = true;
    double days[BC_MAX_AGE_RANGES], total[BC_MAX_AGE_RANGES] = {0};
    for (int stage = 0; stage < BC_CARE_STAGES; stage++) {
        const char *key = days_keys[path][stage];
        if (key && !bc_generate_list(settings, key, rule, days, error))
            return false;
        for (int age = 0; key && age < generator->age_count; age++) {
            if (days[age] > 0 && days[age] < 1)
                return bc_fail(error, BC_USAGE,
                               "%s: a stage lasts at least a day, so its mean cannot be %g; "
                               "0 leaves it out",
                               key, days[age]);
            generator->ages[age].mean_days[path][stage] = days[age];
            total[age] += days[age];
        }
    }
    for (int age = 0; age < generator->age_count; age++)
        if (total[age] == 0)
            return bc_fail(error, BC_USAGE, "%s: path R%d has no stage left at age %g",
                           days_keys[path][0], path + 1, generator->ages[age].years);
    return true;
}

static bc_path_rule read_path_rule(const bc_settings *settings)
{
    if (bc_settings_is(settings, "generate.model", "basic"))
        return BC_PATHS_AT_RANDOM;
    return bc_settings_is(settings, "generate.model", "a") ? BC_PATHS_BY_RISK
                                                           : BC_PATHS_BY_RISK_IN_AGE;
}

bool bc_generator_read(const bc_settings *settings, bc_generator *generator, bc_error *error)
{
    bc_settings *all = bc_generate_with_defaults(settings);
    *generator = (bc_generator){
        .patients = bc_settings_int(all, "generate.patients"),
        .seed = (uint64_t)bc_settings_number(all, "generate.seed"),
        .male = read_factor(all, "male"),
        .path_rule = read_path_rule(all),
    };
    if (bc_settings_is(all, "generate.durations", "weibull"))
        generator->weibull_shape = bc_settings_number(all, "generate.weibull_shape");
    for (int i = 0; i < BC_COMORBIDITIES; i++)
        generator->comorbidities[i] = read_factor(all, comorbidity_names[i]);

    bool ok = read_ages(all, generator, error) && read_age_factors(all, generator, error) &&
              read_path_shares(all, generator, error);
    for (int path = 0; ok && path < BC_CARE_PATHS; path++)
        ok = read_path_days(all, path, generator, error);
    bc_settings_free(all);
    return ok;
}
