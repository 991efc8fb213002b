/* Calendar days, on the hospital's own calendar. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef int32_t bc_day; /* days since 1970-01-01 */

/* "Has not happened yet" or "not given". It is later than every real day. */
#define BC_NO_DAY INT32_MAX

enum { BC_WEEK = 7 };

typedef struct {
    int year, month, day;
} bc_civil;

typedef struct {
    char text[16];
} bc_date_text;

/* False for a date that does not exist, or outside the years 1 to 9999. */
bool bc_date_from_civil(bc_civil civil, bc_day *day);
bc_civil bc_date_to_civil(bc_day day);

/* Exactly YYYY-MM-DD. */
bool bc_date_parse(const char *text, bc_day *day);

/* YYYY-MM-DD, or "" for BC_NO_DAY. Use as bc_date_format(day).text within one expression. */
bc_date_text bc_date_format(bc_day day);

/* 0 for Monday to 6 for Sunday. */
int bc_date_weekday(bc_day day);
