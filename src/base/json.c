#include "base/json.h"

#include "base/memory.h"

#include <stdlib.h>

json_t *bc_json_text(const char *text)
{
    json_t *string = text ? json_string(text) : json_null();
    if (string)
        return string;
    char *plain = bc_strdup(text);
    for (char *c = plain; *c; c++)
        if (*c & 0x80)
            *c = '?';
    string = json_string(plain);
    free(plain);
    return string;
}

const char *bc_json_member_text(const json_t *object, const char *name)
{
    return json_string_value(json_object_get(object, name));
}

char *bc_json_take_text(json_t *value)
{
    char *text = json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY);
    json_decref(value);
    return text ? text : bc_strdup("null");
}
