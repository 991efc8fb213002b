#include "base/clock.h"

#include <stdio.h>
#include <stdlib.h>

time_t bc_clock_now(void)
{
    const char *path = getenv("BEDCAST_CLOCK");
    FILE *file = path ? fopen(path, "re") : NULL;
    if (!file)
        return time(NULL);
    char line[32];
    time_t now = fgets(line, sizeof line, file) ? (time_t)strtoll(line, NULL, 10) : time(NULL);
    fclose(file);
    return now;
}

bc_day bc_clock_day(time_t moment)
{
    struct tm local = {0};
    bc_day day = 0;
    localtime_r(&moment, &local);
    bc_date_from_civil((bc_civil){local.tm_year + 1900, local.tm_mon + 1, local.tm_mday}, &day);
    return day;
}
