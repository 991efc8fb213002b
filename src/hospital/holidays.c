#include "hospital/holidays.h"

#include <stdlib.h>
#include <string.h>

void bc_holidays_add(bc_holidays *holidays, bc_day day, const char *name)
{
    *BC_APPEND(holidays->items, holidays->count) =
        (bc_holiday){day, bc_pool_share(&holidays->names, name)};
}

int bc_holiday_compare(const bc_holiday *a, const bc_holiday *b)
{
    return a->day != b->day ? a->day - b->day : strcmp(a->name, b->name);
}

static int compare(const void *left, const void *right)
{
    return bc_holiday_compare(left, right);
}

void bc_holidays_sort(bc_holidays *holidays)
{
    if (holidays->count == 0)
        return;
    qsort(holidays->items, (size_t)holidays->count, sizeof(bc_holiday), compare);
    int kept = 1;
    for (int i = 1; i < holidays->count; i++)
        if (bc_holiday_compare(&holidays->items[kept - 1], &holidays->items[i]) != 0)
            holidays->items[kept++] = holidays->items[i];
    holidays->count = kept;
}

bc_holidays bc_holidays_copy(const bc_holidays *holidays)
{
    bc_holidays copy = {0};
    for (int i = 0; i < holidays->count; i++)
        bc_holidays_add(&copy, holidays->items[i].day, holidays->items[i].name);
    return copy;
}

void bc_holidays_free(bc_holidays *holidays)
{
    free(holidays->items);
    bc_pool_free(&holidays->names);
    *holidays = (bc_holidays){0};
}

const bc_holiday *bc_holiday_on(const bc_holidays *holidays, bc_day day)
{
    int low = 0, high = holidays->count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (holidays->items[middle].day < day)
            low = middle + 1;
        else
            high = middle;
    }
    return low < holidays->count && holidays->items[low].day == day ? &holidays->items[low] : NULL;
}
