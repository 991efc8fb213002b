#include "base/schedule.h"

#include "base/clock.h"

#include <stdlib.h>
#include <string.h>

bool bc_schedule_parse(const char *text, int *minute)
{
    static const char digits[] = "0123456789";
    size_t hour_digits = strspn(text, digits);
    if (hour_digits < 1 || hour_digits > 2 || text[hour_digits] != ':')
        return false;
    const char *rest = text + hour_digits + 1;
    long hours = strtol(text, NULL, 10), minutes = strtol(rest, NULL, 10);
    if (strspn(rest, digits) != 2 || rest[2] || hours > 23 || minutes > 59)
        return false;
    *minute = (int)(60 * hours + minutes);
    return true;
}

bc_day bc_schedule_due_day(time_t now, int minute)
{
    struct tm local = {0};
    localtime_r(&now, &local);
    return bc_clock_day(now) - (60 * local.tm_hour + local.tm_min < minute);
}
