#include "support/suite.h"

#include "base/date.h"

#include <string.h>
#include <time.h>

START_TEST(days_agree_with_the_c_library)
{
    for (bc_day day = -60000; day < 160000; day += 3) {
        struct tm expected;
        gmtime_r(&(time_t){(time_t)day * 86400}, &expected);
        char text[16];
        strftime(text, sizeof text, "%Y-%m-%d", &expected);
        bc_day parsed = 0;
        if (!bc_date_parse(text, &parsed) || parsed != day ||
            strcmp(bc_date_format(day).text, text) != 0 ||
            bc_date_weekday(day) != (expected.tm_wday + 6) % 7)
            ck_abort_msg("wrong on %s", text);
    }
}
END_TEST

START_TEST(impossible_dates_are_refused)
{
    const char *texts[] = {"2021-02-29", "1900-02-29",  "2020-13-01", "2020-04-00",
                           "2020-4-1",   "2020-04-101", "0000-01-01", ""};
    bc_day day = 0;
    ck_assert(!bc_date_parse(texts[_i], &day));
}
END_TEST

void bc_add_tests(TCase *tests)
{
    tcase_add_test(tests, days_agree_with_the_c_library);
    tcase_add_loop_test(tests, impossible_dates_are_refused, 0, 8);
}
