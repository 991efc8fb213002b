#include "base/date.h"

#include <ctype.h>
#include <stdio.h>

static bool is_leap(int year)
{
    return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
}

static bc_day new_year(int year)
{
    enum { DAYS_BEFORE_1970 = 719162 };
    int before = year - 1;
    return 365 * before + before / 4 - before / 100 + before / 400 - DAYS_BEFORE_1970;
}

/* Month 13 gives the length of the year. */
static int days_before_month(int year, int month)
{
    static const int common[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    return common[month - 1] + (month > 2 && is_leap(year));
}

bool bc_date_from_civil(bc_civil civil, bc_day *day)
{
    if (civil.year < 1 || civil.year > 9999 || civil.month < 1 || civil.month > 12)
        return false;
    int before = days_before_month(civil.year, civil.month);
    if (civil.day < 1 || civil.day > days_before_month(civil.year, civil.month + 1) - before)
        return false;
    *day = new_year(civil.year) + before + civil.day - 1;
    return true;
}

bc_civil bc_date_to_civil(bc_day day)
{
    int year = 1971 + (int)(day / 365.2425);
    while (new_year(year) > day)
        year--;
    int within = day - new_year(year), month = 1;
    while (month < 12 && days_before_month(year, month + 1) <= within)
        month++;
    return (bc_civil){year, month, within - days_before_month(year, month) + 1};
}

bool bc_date_parse(const char *text, bc_day *day)
{
    int parts[3] = {0}, part = 0;
    for (const char *shape = "0000-00-00"; *shape; shape++, text++) {
        if (*shape == '-' && *text == '-')
            part++;
        else if (*shape == '0' && isdigit((unsigned char)*text))
            parts[part] = 10 * parts[part] + (*text - '0');
        else
            return false;
    }
    return !*text && bc_date_from_civil((bc_civil){parts[0], parts[1], parts[2]}, day);
}

bc_date_text bc_date_format(bc_day day)
{
    bc_date_text out = {""};
    if (day != BC_NO_DAY) {
        bc_civil civil = bc_date_to_civil(day);
        snprintf(out.text, sizeof out.text, "%04u-%02u-%02u", (unsigned)civil.year % 10000,
                 (unsigned)civil.month % 100, (unsigned)civil.day % 100);
    }
    return out;
}

int bc_date_weekday(bc_day day)
{
    return (day % 7 + 10) % 7; /* day 0 was a Thursday */
}
