#include "settings/differences.h"

#include "settings/keys.h"
#include "settings/values.h"

#include <stdlib.h>
#include <string.h>

static void add_if_changed(bc_strings *keys, const bc_settings *from, const bc_settings *to,
                           const char *key)
{
    const char *before = bc_settings_text(from, key), *after = bc_settings_text(to, key);
    if (after && (!before || strcmp(before, after) != 0))
        bc_strings_add(keys, "%s", key);
}

bc_strings bc_settings_differences(const bc_settings *from, const bc_settings *to)
{
    bc_strings keys = {0};
    for (const bc_key *key = bc_key_next(NULL); key; key = bc_key_next(key)) {
        if (!(key->flags & BC_KEY_RUN))
            continue;
        if (!strchr(key->name, '*')) {
            add_if_changed(&keys, from, to, key->name);
            continue;
        }
        bc_strings names = bc_settings_matching(to, key->name);
        for (int i = 0; i < names.count; i++)
            add_if_changed(&keys, from, to, names.items[i]);
        bc_strings_free(&names);
    }
    bc_strings named = bc_settings_named_keys(to);
    for (int i = 0; i < named.count; i++)
        if (bc_settings_given(from, named.items[i]))
            add_if_changed(&keys, from, to, named.items[i]);
        else /* even at the key's default, it may differ from the site's value */
            bc_strings_add(&keys, "%s", named.items[i]);
    bc_strings_free(&named);
    return keys;
}

void bc_settings_dump_differences(bc_buffer *text, const char *prefix, const bc_settings *from,
                                  const bc_settings *to)
{
    bc_strings keys = bc_settings_differences(from, to);
    for (int i = 0; i < keys.count; i++) {
        bc_buffer_printf(text, "%s", prefix);
        bc_settings_write_line(text, keys.items[i], bc_settings_text(to, keys.items[i]));
    }
    bc_strings_free(&keys);
}

bool bc_settings_group_may_set(const char *key)
{
    return bc_key_find(key)->flags & BC_KEY_GROUP;
}
