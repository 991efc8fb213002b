/* The config file, read with inih. */
#include "settings/values.h"

#include "base/file.h"

#include <ini.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_FILE_BYTES = 4 << 20,
    MAX_LINE_BYTES = 1 << 16,
    MAX_SECTION_BYTES = 48, /* inih cuts longer ones short without a word */
};

typedef struct {
    bc_settings *settings;
    bc_error *error;
} reading;

static int take_value(void *context, const char *section, const char *name, const char *value)
{
    reading *state = context;
    if (strlen(section) > MAX_SECTION_BYTES)
        return bc_fail(state->error, BC_USAGE, "a section's name is limited to %d bytes",
                       MAX_SECTION_BYTES);
    char *copy = bc_strdup(section), *heading = bc_text_trim(copy);
    const char *scope_name = NULL;
    bc_assignment assignment = {.value = value, .rank = BC_RANK_FILE};
    assignment.scope = bc_scope_parse(heading, ' ', &scope_name);
    if (scope_name)
        assignment.scope_name = scope_name + strspn(scope_name, " ");
    char *key = scope_name || !*heading ? bc_strdup(name) : bc_format("%s.%s", heading, name);
    assignment.key = key;
    bool ok = bc_settings_put(state->settings, &assignment, state->error);
    free(key);
    free(copy);
    return ok;
}

bool bc_settings_read_text(bc_settings *settings, const char *text, size_t length, bc_error *error)
{
    if (memchr(text, '\0', length))
        return bc_fail(error, BC_USAGE, "this is not a text file");
    ini_allow_multiline = false;
    ini_inline_comment_prefixes = ";#";
    ini_stop_on_first_error = true;
    ini_max_line = MAX_LINE_BYTES;

    char *terminated = bc_format("%.*s", (int)length, text);
    reading state = {settings, error};
    bc_error_set(error, BC_USAGE, "expected [section] or key = value");
    int bad_line = ini_parse_string(terminated, take_value, &state);
    free(terminated);
    if (bad_line)
        bc_error_prefix(error, "line %d", bad_line);
    else
        *error = (bc_error){0};
    return bad_line == 0;
}

bool bc_settings_read_file(bc_settings *settings, const char *path, bc_error *error)
{
    bc_buffer text = {0};
    bool ok = bc_file_read(path, MAX_FILE_BYTES, &text, error);
    if (ok && !(ok = bc_settings_read_text(settings, text.data, text.length, error)))
        bc_error_prefix(error, "%s", path);
    if (!ok)
        error->kind = BC_USAGE;
    free(text.data);
    return ok;
}
