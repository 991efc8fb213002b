#include "jobs/group.h"

#include <stdlib.h>
#include <string.h>

static const char *const bed_keys[] = {"beds.ward", "beds.icu", "beds.ward_changes",
                                       "beds.icu_changes"};

/* The starts of the lines that a group can heed. All else shapes its members' own forecasts. */
static const char *const group_lines[] = {
    "group.",
    "resources.",
    "beds.ward ",
    "beds.icu ",
    "beds.ward_changes ",
    "beds.icu_changes ",
    "forecast.replications ",
    "forecast.seed ",
    "forecast.percentiles ",
    "daemon.",
};

static bc_strings lines_of(const bc_settings *settings)
{
    char *dump = bc_settings_dump(settings);
    bc_strings lines = bc_strings_split(dump, '\n');
    free(dump);
    return lines;
}

static bool is_for_group(const char *line)
{
    for (size_t i = 0; i < BC_COUNT(group_lines); i++)
        if (strncmp(line, group_lines[i], strlen(group_lines[i])) == 0)
            return true;
    return false;
}

static bool check_section(const bc_settings *own, bc_error *error)
{
    bc_settings *none = bc_settings_new();
    bc_strings defaults = lines_of(none), lines = lines_of(own);
    bool ok = true;
    for (int i = 0; ok && i < lines.count; i++)
        if (bc_strings_find(&defaults, lines.items[i]) < 0 && !is_for_group(lines.items[i]))
            ok = bc_fail(error, BC_USAGE,
                         "`%s` cannot be set for a group, which is the sum of its sites; set it "
                         "for them",
                         lines.items[i]);
    bc_strings_free(&lines);
    bc_strings_free(&defaults);
    bc_settings_free(none);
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

/* Adds the lines of `settings` that `general` lacks, as keys with a scope's prefix. */
static void add_differences(bc_buffer *text, const bc_strings *general, const char *scope,
                            const char *name, const bc_settings *settings)
{
    bc_strings lines = lines_of(settings);
    for (int i = 0; i < lines.count; i++)
        if (bc_strings_find(general, lines.items[i]) < 0)
            bc_buffer_printf(text, "%s.%s.%s\n", scope, name, lines.items[i]);
    bc_strings_free(&lines);
}

static char *describe(const bc_subject *group, const bc_settings *settings)
{
    bc_settings *general = bc_settings_scoped(settings, BC_SCOPE_SCENARIO, group->scenario);
    bc_strings lines = lines_of(general);
    bc_buffer text = {0};
    for (int i = 0; i < lines.count; i++)
        bc_buffer_printf(&text, "%s\n", lines.items[i]);
    for (int i = 0; i < group->member_count; i++)
        add_differences(&text, &lines, "site", group->members[i].history->site,
                        group->members[i].settings);
    bc_strings_free(&lines);

    /* The group's own beds are written even where they equal the general ones. */
    for (size_t i = 0; i < BC_COUNT(bed_keys); i++)
        bc_settings_unset(general, bed_keys[i]);
    lines = lines_of(general);
    add_differences(&text, &lines, "group", group->name, group->settings);
    bc_strings_free(&lines);
    bc_settings_free(general);
    return bc_buffer_take(&text);
}

bool bc_group_settle(bc_subject *group, const bc_settings *settings, bc_error *error)
{
    bc_settings *own = bc_settings_of_scope(settings, BC_SCOPE_GROUP, group->name);
    bool ok = check_section(own, error) && keep_own_beds(group, own, error);
    bc_settings_free(own);
    if (ok)
        group->settings_text = describe(group, settings);
    return ok;
}
