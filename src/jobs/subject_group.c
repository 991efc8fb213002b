/* Which settings are a group's own, and which its members'. */
#include "jobs/subject.h"

#include "settings/differences.h"

#include <stdlib.h>

static const char *const bed_keys[] = {"beds.ward", "beds.icu", "beds.ward_changes",
                                       "beds.icu_changes"};

static bool check_section(const bc_settings *own, bc_error *error)
{
    bc_settings *defaults = bc_settings_new();
    bc_strings keys = bc_settings_differences(defaults, own);
    bool ok = true;
    for (int i = 0; ok && i < keys.count; i++)
        if (!bc_settings_group_may_set(keys.items[i]))
            ok = bc_fail(error, BC_USAGE,
                         "`%s = %s` cannot be set for a group, which is the sum of its sites; set "
                         "it for them",
                         keys.items[i], bc_settings_text(own, keys.items[i]));
    bc_strings_free(&keys);
    bc_settings_free(defaults);
    return ok;
}

/* All other beds, a scenario's too, are each site's. A group has only those of its own section. */
static bool keep_own_beds(bc_subject *group, const bc_settings *own, bc_error *error)
{
    const bc_member_site *site = group->members;
    for (size_t i = 0; i < BC_COUNT(bed_keys); i++) {
        const char *key = bed_keys[i], *beds = bc_settings_text(own, key);
        const char *in_scenario = bc_settings_text(site->settings, key);
        bc_settings_unset(group->settings, key);
        if (beds && !bc_settings_set(group->settings, key, beds, error))
            return false;
        if (bc_settings_given(own, bed_keys[i % BC_CLASSES]) && in_scenario &&
            !bc_settings_is(site->baseline, key, in_scenario))
            bc_strings_add(&group->warnings,
                           "the scenario's %s is for each site, and the group keeps its own", key);
    }
    return true;
}

static void add_differences(bc_buffer *text, const bc_settings *general, const char *scope,
                            const char *name, const bc_settings *settings)
{
    char *prefix = bc_format("%s.%s.", scope, name);
    bc_settings_dump_differences(text, prefix, general, settings);
    free(prefix);
}

/* The general settings, and then what is particular to each member and to the group. */
static char *describe(const bc_subject *group, const bc_settings *settings)
{
    bc_settings *general = bc_settings_scoped(settings, BC_SCOPE_SCENARIO, group->scenario);
    char *dump = bc_settings_dump(general);
    bc_buffer text = {0};
    bc_buffer_printf(&text, "%s", dump);
    free(dump);
    for (int i = 0; i < group->member_count; i++)
        add_differences(&text, general, "site", group->members[i].history->site,
                        group->members[i].settings);

    /* The group's own beds are written even where they equal the general ones. */
    for (size_t i = 0; i < BC_COUNT(bed_keys); i++)
        bc_settings_unset(general, bed_keys[i]);
    add_differences(&text, general, "group", group->name, group->settings);
    bc_settings_free(general);
    return bc_buffer_take(&text);
}

bool bc_subject_settle_group(bc_subject *group, const bc_settings *settings, bc_error *error)
{
    bc_settings *own = bc_settings_of_scope(settings, BC_SCOPE_GROUP, group->name);
    bool ok = check_section(own, error) && keep_own_beds(group, own, error);
    bc_settings_free(own);
    if (ok)
        group->settings_text = describe(group, settings);
    return ok;
}
