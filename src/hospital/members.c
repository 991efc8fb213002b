#include "hospital/members.h"

#include <string.h>

bc_strings bc_group_members(const char *list, const bc_strings *all)
{
    if (!list || strcmp(list, "*") != 0)
        return bc_strings_split(list, ',');
    bc_strings members = {0};
    for (int i = 0; i < all->count; i++)
        bc_strings_add(&members, "%s", all->items[i]);
    return members;
}
