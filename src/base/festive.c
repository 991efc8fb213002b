#include "base/festive.h"

#include <stdlib.h>

/* The anonymous Gregorian algorithm of 1876. */
bc_day bc_date_easter(int year)
{
    int golden = year % 19, century = year / 100, rest = year % 100;
    int lunar = (century - (century + 8) / 25 + 1) / 3;
    int moon = (19 * golden + century - century / 4 - lunar + 15) % 30;
    int sunday = (32 + 2 * (century % 4) + 2 * (rest / 4) - moon - rest % 4) % 7;
    bc_day earliest = 0;
    bc_date_from_civil((bc_civil){year, 3, 22}, &earliest);
    return earliest + moon + sunday - 7 * ((golden + 11 * moon + 22 * sunday) / 451);
}

bool bc_date_is_festive(bc_day day)
{
    bc_civil date = bc_date_to_civil(day);
    return (date.month == 12 && date.day >= 18) || (date.month == 1 && date.day <= 8) ||
           abs(day - bc_date_easter(date.year)) <= BC_EASTER_DAYS;
}
