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

bc_time_text bc_clock_format(time_t moment)
{
    struct tm utc = {0};
    bc_time_text out = {""};
    gmtime_r(&moment, &utc);
    strftime(out.text, sizeof out.text, "%Y-%m-%dT%H:%M:%SZ", &utc);
    return out;
}

double bc_clock_elapsed_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

bc_day bc_clock_day(time_t moment)
{
    struct tm local = {0};
    bc_day day = 0;
    localtime_r(&moment, &local);
    bc_date_from_civil((bc_civil){local.tm_year + 1900, local.tm_mon + 1, local.tm_mday}, &day);
    return day;
}
