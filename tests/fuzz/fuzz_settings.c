/* Any bytes as a config file and as a --set. What was accepted has to survive being written out. */
#include "settings/settings.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_round_trip(const bc_settings *settings)
{
    bc_error error = {0};
    bc_settings *again = bc_settings_new();
    char *text = bc_settings_dump(settings);
    bool ok = bc_settings_read_text(again, text, strlen(text), &error);
    char *text_again = bc_settings_dump(again);
    assert(ok && strcmp(text, text_again) == 0);
    free(text_again);
    free(text);
    bc_settings_free(again);
}

static void use_scopes(const bc_settings *settings)
{
    for (bc_scope scope = BC_SCOPE_SITE; scope <= BC_SCOPE_STREAM; scope++) {
        bc_strings names = bc_settings_scope_names(settings, scope);
        if (names.count) {
            bc_settings *scoped = bc_settings_scoped(settings, scope, names.items[0]);
            if (scope <= BC_SCOPE_GROUP) /* a unit's view has keys that no file may give */
                check_round_trip(scoped);
            bc_settings_free(scoped);
        }
        bc_strings_free(&names);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    bc_error error = {0};
    bc_settings *settings = bc_settings_new();
    bool ok = bc_settings_read_text(settings, (const char *)data, size, &error);
    assert(ok || error.kind == BC_USAGE);
    check_round_trip(settings);
    use_scopes(settings);

    char *assignment = bc_format("%.*s", (int)size, size ? (const char *)data : "");
    bc_settings_remote_may_set(assignment);
    ok = bc_settings_assign(settings, assignment, &error);
    assert(ok || error.kind == BC_USAGE);
    free(assignment);
    bc_settings_free(settings);
    return 0;
}
