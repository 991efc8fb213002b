#include "generate/values.h"

#include "settings/keys.h"

#include <assert.h>
#include <string.h>

enum {
    FIRST_YEAR = 1900,
    LAST_YEAR = 2999, /* which leaves the longest stay room to end before the year 10000 */
};

extern const char bc_embedded_generator_ini[];

bc_settings *bc_generate_with_defaults(const bc_settings *settings)
{
    bc_settings *defaults = bc_settings_new(), *merged = bc_settings_copy(settings);
    bc_error error;
    bool ok = bc_settings_read_text(defaults, bc_embedded_generator_ini,
                                    strlen(bc_embedded_generator_ini), &error);
    for (const bc_key *key = bc_keys_generate; ok && key->name; key++)
        if (!bc_settings_given(settings, key->name) && bc_settings_given(defaults, key->name))
            ok = bc_settings_set(merged, key->name, bc_settings_text(defaults, key->name), &error);
    assert(ok);
    bc_settings_free(defaults);
    return merged;
}

bool bc_generate_list(const bc_settings *settings, const char *key, bc_list_rule rule,
                      double *numbers, bc_error *error)
{
    bc_strings words = bc_strings_split(bc_settings_text(settings, key), ',');
    bool repeat = rule.one_serves_all && words.count == 1, ok = true;
    if (words.count != rule.count && !repeat)
        ok = bc_fail(error, BC_USAGE,
                     "%s: needs %d numbers between commas, one for each %s%s, and has %d", key,
                     rule.count, rule.each, rule.one_serves_all ? " (or one for all)" : "",
                     words.count);
    for (int i = 0; ok && i < rule.count; i++) {
        const char *word = words.items[repeat ? 0 : i];
        if (!bc_text_number(word, &numbers[i]) || numbers[i] < rule.min || numbers[i] > rule.max)
            ok = bc_fail(error, BC_USAGE, "%s: '%s' is not a number from %g to %g", key, word,
                         rule.min, rule.max);
    }
    bc_strings_free(&words);
    return ok;
}

bool bc_generate_parse_day(const char *text, bc_day *day)
{
    return bc_date_parse(text, day) && bc_date_to_civil(*day).year >= FIRST_YEAR &&
           bc_date_to_civil(*day).year <= LAST_YEAR;
}

bool bc_generate_day(const bc_settings *settings, const char *key, bc_day *day, bc_error *error)
{
    const char *text = bc_settings_text(settings, key);
    return bc_generate_parse_day(text, day) ||
           bc_fail(error, BC_USAGE, "%s: '%s' is not a date, YYYY-MM-DD, in the years %d to %d",
                   key, text, FIRST_YEAR, LAST_YEAR);
}

bool bc_generate_is_changed(const bc_settings *settings, const char *key)
{
    bc_settings *none = bc_settings_new(), *built_in = bc_generate_with_defaults(none);
    bool changed = bc_settings_given(settings, key) &&
                   !bc_settings_is(built_in, key, bc_settings_text(settings, key));
    bc_settings_free(built_in);
    bc_settings_free(none);
    return changed;
}
