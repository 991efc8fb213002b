#include "hospital/beds.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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

bc_staffing bc_staffing_of(int beds)
{
    bc_staffing staffing = {.known = true};
    for (int day = 0; day <= BC_MAX_HORIZON; day++)
        staffing.staffed[day] = beds;
    return staffing;
}

bool bc_staffing_change(bc_staffing *beds, const char *changes, bc_day as_of, bc_error *error)
{
    return apply_changes(changes, as_of, beds->staffed, error);
}

void bc_staffing_add(bc_staffing *sum, const bc_staffing *more)
{
    sum->known &= more->known;
    for (int day = 0; day <= BC_MAX_HORIZON; day++)
        sum->staffed[day] = BC_MIN(sum->staffed[day] + more->staffed[day], INT32_MAX / 4);
}

void bc_beds_add_up(bc_beds *beds)
{
    beds->classes[BC_TOTAL] = beds->classes[BC_WARD];
    bc_staffing_add(&beds->classes[BC_TOTAL], &beds->classes[BC_ICU]);
}

void bc_beds_free(bc_beds *beds)
{
    for (int i = 0; i < beds->unit_count; i++)
        free(beds->units[i].overflow);
    free(beds->units);
}
