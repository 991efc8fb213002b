#include "generate/values.h"

#include "settings/keys.h"

#include <assert.h>
#include <string.h>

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
