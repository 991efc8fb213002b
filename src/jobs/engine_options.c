#include "jobs/engine_options.h"

#include "base/parallel.h"

#include <assert.h>

static bc_casemix_options read_casemix(const bc_settings *settings)
{
    bc_casemix_options options = {.recent_days = bc_settings_int(settings, "casemix.recent_days"),
                                  .younger = bc_settings_on(settings, "casemix.younger"),
                                  .milder = bc_settings_on(settings, "casemix.milder"),
                                  .outbreak_from = BC_NO_DAY};
    if (!bc_settings_on(settings, "casemix.outbreak"))
        return options;
    const char *from = bc_settings_text(settings, "casemix.outbreak_from");
    if (from)
        bc_date_parse(from, &options.outbreak_from);
    options.outbreak_days = bc_settings_int(settings, "casemix.outbreak_days");
    options.outbreak_factor = bc_settings_number(settings, "casemix.outbreak_factor");
    return options;
}

bc_multistate_options bc_multistate_options_read(const bc_settings *settings)
{
    return (bc_multistate_options){
        .study = {.readmission_days = bc_settings_int(settings, "multistate.readmission_days"),
                  .penalty = bc_settings_number(settings, "multistate.penalty"),
                  .half_life_days = bc_settings_number(settings, "multistate.half_life_days")},
        .casemix = read_casemix(settings),
        .horizon_days = bc_settings_int(settings, "forecast.horizon")};
}

bc_sampling_options bc_sampling_options_read(const bc_settings *settings)
{
    return (bc_sampling_options){
        .seed = (uint64_t)bc_settings_number(settings, "forecast.seed"),
        .threads = bc_parallel_threads(bc_settings_int(settings, "forecast.threads")),
        .horizon_days = bc_settings_int(settings, "forecast.horizon")};
}

bc_sim_options bc_sim_options_read(const bc_settings *settings)
{
    bc_sim_options options = {.replications = bc_settings_int(settings, "forecast.replications"),
                              .seed = (uint64_t)bc_settings_number(settings, "forecast.seed")};
    bool was_checked = bc_percents_parse(bc_settings_text(settings, "forecast.percentiles"),
                                         &options.percents, &(bc_error){0});
    assert(was_checked);
    (void)was_checked;
    return options;
}

static bool read_class_beds(const bc_settings *settings, bc_day as_of, bc_class unit, bc_beds *beds,
                            bc_error *error)
{
    static const struct {
        const char *beds, *changes, *policy;
    } keys[BC_CLASSES] = {
        [BC_WARD] = {"beds.ward", "beds.ward_changes", "beds.ward_policy"},
        [BC_ICU] = {"beds.icu", "beds.icu_changes", "beds.icu_policy"},
    };
    const char *changes = bc_settings_text(settings, keys[unit].changes);
    beds->diverts[unit] = bc_settings_is(settings, keys[unit].policy, "divert");
    beds->known[unit] = bc_settings_given(settings, keys[unit].beds);
    if (!beds->known[unit])
        return !changes || bc_fail(error, BC_USAGE, "%s needs %s, the beds before the first change",
                                   keys[unit].changes, keys[unit].beds);
    if (bc_beds_schedule(bc_settings_int(settings, keys[unit].beds), changes, as_of,
                         beds->staffed[unit], error))
        return true;
    bc_error_prefix(error, "%s", keys[unit].changes);
    return false;
}

bool bc_beds_read(const bc_settings *settings, bc_day as_of, bc_beds *beds, bc_error *error)
{
    *beds = (bc_beds){.limited = bc_settings_on(settings, "beds.limit")};
    if (!read_class_beds(settings, as_of, BC_WARD, beds, error) ||
        !read_class_beds(settings, as_of, BC_ICU, beds, error))
        return false;
    bc_beds_add_up(beds);
    return true;
}
