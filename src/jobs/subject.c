/* Loading a subject. Forecasting it is in subject_forecast.c. */
#include "jobs/subject.h"

#include "hospital/members.h"
#include "ingest/snapshot.h"
#include "jobs/fit_options.h"
#include "jobs/group.h"
#include "store/inputs.h"

#include <stdlib.h>
#include <string.h>

bool bc_inputs_open(bc_inputs *inputs, bc_store *store, int64_t revision, bc_error *error)
{
    *inputs = (bc_inputs){.store = store, .revision = revision};
    if (revision == 0 && !bc_store_revision(store, &inputs->revision, error))
        return false;
    if (!bc_store_sites(store, inputs->revision, &inputs->sites, error))
        return false;
    return inputs->sites.count > 0 ||
           bc_fail(error, BC_BAD_DATA, "the database holds no data yet; see `bedcast ingest`");
}

void bc_inputs_close(bc_inputs *inputs)
{
    bc_strings_free(&inputs->sites);
    bc_region_free(inputs->region);
}

static bool unknown_site(const bc_inputs *inputs, const char *name, bc_error *error)
{
    enum { LISTED = 12 };
    bc_buffer known = {0};
    for (int i = 0; i < BC_MIN(inputs->sites.count, LISTED); i++)
        bc_buffer_printf(&known, "%s%s", i ? ", " : "", inputs->sites.items[i]);
    bc_error_set(error, BC_USAGE, "there is no site '%s'; the database has: %s%s", name, known.data,
                 inputs->sites.count > LISTED ? ", ..." : "");
    free(known.data);
    return false;
}

bool bc_inputs_names(const bc_inputs *inputs, const bc_settings *settings, const char *only,
                     bc_strings *names, bc_error *error)
{
    bc_strings groups = bc_settings_scope_names(settings, BC_SCOPE_GROUP);
    bool ok = true;
    for (int i = 0; ok && i < groups.count; i++)
        if (bc_strings_find(&inputs->sites, groups.items[i]) >= 0)
            ok = bc_fail(error, BC_USAGE, "the group '%s' has the name of a site", groups.items[i]);
    if (ok && only && bc_strings_find(&inputs->sites, only) < 0 &&
        bc_strings_find(&groups, only) < 0)
        ok = unknown_site(inputs, only, error);

    *names = (bc_strings){0};
    const bc_strings *lists[] = {&inputs->sites, &groups};
    for (size_t list = 0; ok && list < BC_COUNT(lists); list++)
        for (int i = 0; i < lists[list]->count; i++)
            if (!only || strcmp(only, lists[list]->items[i]) == 0)
                bc_strings_add(names, "%s", lists[list]->items[i]);
    bc_strings_free(&groups);
    return ok;
}

static bool load_region(bc_inputs *inputs, bc_error *error)
{
    if (inputs->region || inputs->sites.count < 2)
        return true;
    bc_region *region = bc_region_new();
    for (int i = 0; i < inputs->sites.count; i++) {
        bc_snapshot *history =
            bc_store_history(inputs->store, inputs->sites.items[i], inputs->revision, error);
        if (!history) {
            bc_region_free(region);
            return false;
        }
        bc_region_add(region, history);
        bc_snapshot_free(history);
    }
    inputs->region = region;
    return true;
}

static bc_settings *settings_for(const bc_settings *settings, bc_scope scope, const char *name,
                                 const char *scenario)
{
    bc_settings *own = bc_settings_scoped(settings, scope, name);
    if (strcmp(scenario, BC_BASELINE) == 0)
        return own;
    bc_settings *changed = bc_settings_scoped(own, BC_SCOPE_SCENARIO, scenario);
    bc_settings_free(own);
    return changed;
}

static bc_snapshot *load_history(const bc_inputs *inputs, const char *site, bc_error *error)
{
    if (bc_strings_find(&inputs->sites, site) >= 0)
        return bc_store_history(inputs->store, site, inputs->revision, error);
    unknown_site(inputs, site, error);
    return NULL;
}

static bool load_member(bc_subject *subject, bc_inputs *inputs, const bc_settings *general,
                        const char *site, bc_error *error)
{
    bc_member_site *member = BC_APPEND(subject->members, subject->member_count);
    const bc_settings *settings = member->settings =
        settings_for(general, BC_SCOPE_SITE, site, subject->scenario);
    member->baseline = settings_for(general, BC_SCOPE_SITE, site, BC_BASELINE);
    member->options = bc_fit_options_read(settings);
    if (!(member->history = load_history(inputs, site, error)))
        return false;
    subject->first_day = BC_MAX(subject->first_day, member->history->first_day);
    subject->last_day = BC_MIN(subject->last_day, member->history->as_of);

    const char *source = bc_settings_text(settings, "arrivals.source_site");
    if (source && !(member->source = load_history(inputs, source, error))) {
        bc_error_prefix(error, "arrivals.source_site");
        return false;
    }
    const char *file = bc_settings_text(settings, "arrivals.file");
    if (file && bc_settings_is(settings, "arrivals.model", "file") &&
        !(member->expected = bc_ingest_read_snapshot(file, site, settings, error))) {
        bc_error_prefix(error, "arrivals.file");
        return false;
    }
    return !bc_settings_on(settings, "arrivals.share_growth") || load_region(inputs, error);
}

static bool load_group(bc_subject *group, bc_inputs *inputs, const bc_settings *settings,
                       bc_error *error)
{
    bc_strings sites =
        bc_group_members(bc_settings_text(group->settings, "group.sites"), &inputs->sites);
    bool ok = sites.count > 0 || bc_fail(error, BC_USAGE, "a group needs group.sites");
    for (int i = 0; ok && i < sites.count; i++)
        ok = bc_strings_find(&sites, sites.items[i]) == i
                 ? load_member(group, inputs, settings, sites.items[i], error)
                 : bc_fail(error, BC_USAGE, "group.sites names '%s' twice", sites.items[i]);
    bc_strings_free(&sites);
    return ok && bc_group_settle(group, settings, error);
}

bool bc_subject_load(bc_subject *subject, bc_inputs *inputs, const bc_settings *settings,
                     const char *name, const char *scenario, bc_error *error)
{
    bool is_group = bc_strings_find(&inputs->sites, name) < 0;
    *subject = (bc_subject){
        .inputs = inputs,
        .name = bc_strdup(name),
        .scenario = bc_strdup(scenario),
        .is_group = is_group,
        .settings =
            settings_for(settings, is_group ? BC_SCOPE_GROUP : BC_SCOPE_SITE, name, scenario),
        .first_day = INT32_MIN,
        .last_day = BC_NO_DAY,
    };
    if (is_group)
        return load_group(subject, inputs, settings, error);
    subject->settings_text = bc_settings_dump(subject->settings);
    return load_member(subject, inputs, settings, name, error);
}

void bc_subject_free(bc_subject *subject)
{
    for (int i = 0; i < subject->member_count; i++) {
        bc_member_site *member = &subject->members[i];
        bc_settings_free(member->settings);
        bc_settings_free(member->baseline);
        bc_snapshot_free(member->history);
        bc_snapshot_free(member->source);
        bc_snapshot_free(member->expected);
    }
    bc_strings_free(&subject->warnings);
    free(subject->members);
    free(subject->settings_text);
    bc_settings_free(subject->settings);
    free(subject->scenario);
    free(subject->name);
}

bool bc_subject_has_beds(const bc_subject *subject)
{
    const bc_member_site *site = subject->members;
    return subject->is_group || bc_fit_possible(site->history, &site->options);
}

bc_settings *bc_subject_settings_of(const bc_run *run, bc_error *error)
{
    bc_settings *settings = bc_settings_new();
    bc_strings lines = bc_strings_split(run->settings, '\n');
    bool ok = true;
    for (int i = 0; ok && i < lines.count; i++) {
        char *sign = strstr(lines.items[i], " = "); /* a site's name may hold a bare = */
        if (sign) {
            *sign = '\0';
            ok = bc_settings_set(settings, lines.items[i], sign + 3, error);
        }
    }
    bc_strings_free(&lines);
    /* A later release may choose otherwise. */
    if (ok && run->stay_model)
        ok = bc_settings_set(settings, "stays.model", bc_stay_model_names[run->stay_model], error);
    if (ok)
        return settings;
    bc_settings_free(settings);
    return NULL;
}
