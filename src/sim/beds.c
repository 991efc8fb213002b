#include "sim/beds.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *beds, *changes, *policy;
} keys[BC_CLASSES] = {
    [BC_WARD] = {"beds.ward", "beds.ward_changes", "beds.ward_policy"},
    [BC_ICU] = {"beds.icu", "beds.icu_changes", "beds.icu_policy"},
};

typedef struct {
    bc_day date;
    int beds;
    bool relative;
} change;

/* Reads "DATE: BEDS", where a sign makes BEDS relative. */
static bool parse_change(const char *text, change *parsed, bc_error *error)
{
    char copy[64] = "", *rest = copy;
    if (strlen(text) < sizeof copy)
        memcpy(copy, text, strlen(text) + 1);
    const char *date = bc_text_trim(strsep(&rest, ":")), *beds = rest ? bc_text_trim(rest) : "";
    double number = 0;
    if (!bc_date_parse(date, &parsed->date) || !bc_text_number(beds, &number) ||
        number != floor(number) || fabs(number) > BC_MAX_BEDS)
        return bc_fail(error, BC_USAGE,
                       "'%s' is not a date and a number of beds, such as 2020-04-15: 120 or "
                       "2020-04-15: +20",
                       text);
    parsed->beds = (int)number;
    parsed->relative = *beds == '+' || *beds == '-';
    return true;
}

/* Applies the changes to days 0 to BC_MAX_HORIZON of `staffed`; or only checks them, if NULL. */
static bool apply_changes(const char *text, bc_day as_of, int *staffed, bc_error *error)
{
    bc_strings items = bc_strings_split(text, ',');
    bc_day last = INT32_MIN;
    bool ok = true;
    for (int i = 0; ok && i < items.count; i++) {
        change next = {0};
        ok = parse_change(items.items[i], &next, error) &&
             (next.date > last ||
              bc_fail(error, BC_USAGE, "'%s' is not later than the change before it",
                      items.items[i]));
        last = next.date;
        if (!ok || !staffed)
            continue;
        int beds = next.beds + (next.relative ? staffed[BC_MAX_HORIZON] : 0);
        ok = (beds >= 0 && beds <= BC_MAX_BEDS) ||
             bc_fail(error, BC_USAGE, "'%s' would leave %d beds", items.items[i], beds);
        for (int day = BC_MAX(next.date - as_of, 0); day <= BC_MAX_HORIZON; day++)
            staffed[day] = beds;
    }
    bc_strings_free(&items);
    return ok;
}

bool bc_beds_check_changes(const char *text, bc_error *error)
{
    return apply_changes(text, 0, NULL, error);
}

static bool read_unit(const bc_settings *settings, bc_day as_of, bc_class unit, bc_beds *beds,
                      bc_error *error)
{
    const char *changes = bc_settings_text(settings, keys[unit].changes);
    beds->diverts[unit] = bc_settings_is(settings, keys[unit].policy, "divert");
    beds->known[unit] = bc_settings_given(settings, keys[unit].beds);
    if (!beds->known[unit])
        return !changes || bc_fail(error, BC_USAGE, "%s needs %s, the beds before the first change",
                                   keys[unit].changes, keys[unit].beds);
    int staffed = bc_settings_int(settings, keys[unit].beds);
    for (int day = 0; day <= BC_MAX_HORIZON; day++)
        beds->staffed[unit][day] = staffed;
    if (apply_changes(changes, as_of, beds->staffed[unit], error))
        return true;
    bc_error_prefix(error, "%s", keys[unit].changes);
    return false;
}

static void add_up_units(bc_beds *beds)
{
    beds->known[BC_TOTAL] = beds->known[BC_WARD] && beds->known[BC_ICU];
    for (int day = 0; day <= BC_MAX_HORIZON; day++)
        beds->staffed[BC_TOTAL][day] = beds->staffed[BC_WARD][day] + beds->staffed[BC_ICU][day];
}

bool bc_beds_read(const bc_settings *settings, bc_day as_of, bc_beds *beds, bc_error *error)
{
    *beds = (bc_beds){.limited = bc_settings_on(settings, "beds.limit")};
    if (!read_unit(settings, as_of, BC_WARD, beds, error) ||
        !read_unit(settings, as_of, BC_ICU, beds, error))
        return false;
    add_up_units(beds);
    return true;
}

void bc_beds_sum(bc_beds *group, const bc_beds *members, int count)
{
    for (int unit = 0; unit < BC_CLASSES; unit++) {
        if (group->known[unit])
            continue;
        group->known[unit] = true;
        int *sum = group->staffed[unit];
        for (int i = 0; i < count; i++) {
            group->known[unit] &= members[i].known[unit];
            for (int day = 0; day <= BC_MAX_HORIZON; day++)
                sum[day] = BC_MIN(sum[day] + members[i].staffed[unit][day], INT32_MAX / 2);
        }
    }
    add_up_units(group);
}
