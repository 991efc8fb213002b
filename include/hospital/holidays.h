/* The days on which a hospital does not keep its usual week. */
#pragma once

#include "base/date.h"
#include "base/pool.h"

typedef struct {
    bc_day day;
    const char *name; /* as given; it may be "" */
} bc_holiday;

/* A zeroed one is empty and valid. */
typedef struct {
    bc_holiday *items; /* once sorted, by day and then name; a day may have several */
    int count;
    bc_pool names; /* names.distinct lists each once */
} bc_holidays;

void bc_holidays_add(bc_holidays *holidays, bc_day day, const char *name);
/* Also drops those that are there twice. */
void bc_holidays_sort(bc_holidays *holidays);
bc_holidays bc_holidays_copy(const bc_holidays *holidays);
void bc_holidays_free(bc_holidays *holidays);

int bc_holiday_compare(const bc_holiday *a, const bc_holiday *b);
/* The first holiday of that day in a sorted list, or NULL. */
const bc_holiday *bc_holiday_on(const bc_holidays *holidays, bc_day day);
