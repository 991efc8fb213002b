#include "base/utf8.h"

#include "base/text.h"

#include <stdint.h>
#include <string.h>

size_t bc_utf8_wide_length(const char *text, size_t available)
{
    const unsigned char *c = (const unsigned char *)text;
    size_t length = c[0] < 0xe0 ? 2 : c[0] < 0xf0 ? 3 : 4;
    if (c[0] < 0xc2 || c[0] > 0xf4 || length > available)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((c[i] & 0xc0) != 0x80)
            return 0;
    bool overlong = (c[0] == 0xe0 && c[1] < 0xa0) || (c[0] == 0xf0 && c[1] < 0x90);
    bool unassignable = (c[0] == 0xed && c[1] > 0x9f) || (c[0] == 0xf4 && c[1] > 0x8f);
    return overlong || unassignable ? 0 : length;
}

void bc_utf8_mend_end(char *text)
{
    for (size_t left = strlen(text), length = 0; left; left -= length, text += length)
        if (!(length = bc_utf8_length(text, left)))
            break;
    if (strlen(text) < BC_UTF8_LONGEST)
        *text = '\0';
}

bool bc_is_utf8(const char *text)
{
    for (size_t left = strlen(text), length = 0; left; left -= length, text += length)
        if (!(length = bc_utf8_length(text, left)))
            return false;
    return true;
}

static uint32_t code_point(const char *text, size_t length)
{
    const unsigned char *c = (const unsigned char *)text;
    uint32_t code = length == 1 ? c[0] : c[0] & (0x7f >> length);
    for (size_t i = 1; i < length; i++)
        code = code << 6 | (c[i] & 0x3f);
    return code;
}

char *bc_utf8_for_markup(const char *text)
{
    bc_buffer copy = {0};
    for (const char *end = text + strlen(text); text < end;) {
        size_t length = bc_utf8_length(text, (size_t)(end - text));
        uint32_t code = length ? code_point(text, length) : 0xffff;
        if ((code < ' ' && code != '\t' && code != '\n') || (code >= 0x7f && code <= 0x9f))
            bc_buffer_add(&copy, " ", 1);
        else if ((code & 0xfffe) == 0xfffe || (code >= 0xfdd0 && code <= 0xfdef))
            bc_buffer_add(&copy, "\ufffd", strlen("\ufffd"));
        else
            bc_buffer_add(&copy, text, length);
        text += BC_MAX(length, 1);
    }
    return bc_buffer_take(&copy);
}
