/* One warning for many items of a kind. */
#pragma once

#include "base/text.h"

#include <stdlib.h>

/* Adds "LEAD: one, two", unless there are no items, and frees them. */
static inline void bc_warn_of_list(bc_strings *warnings, const char *lead, bc_strings *items)
{
    bc_buffer list = {0};
    for (int i = 0; i < items->count; i++)
        bc_buffer_printf(&list, "%s%s", i ? ", " : "", items->items[i]);
    if (list.length)
        bc_strings_add(warnings, "%s: %s", lead, list.data);
    free(list.data);
    bc_strings_free(items);
}
