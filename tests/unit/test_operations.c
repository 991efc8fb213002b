/* The small parts of unattended running: the schedule, commands, and drift. */
#include "support/suite.h"

#include "base/command.h"
#include "base/schedule.h"
#include "stats/drift.h"

#include <stdlib.h>

START_TEST(times_of_day_are_read_strictly)
{
    int minute = 0;
    ck_assert(bc_schedule_parse("2:05", &minute) && minute == 125);
    ck_assert(bc_schedule_parse("23:59", &minute) && minute == 1439);
    const char *wrong[] = {"", "2", "24:00", "02:60", "02:0", "02:000", "-1:00", "02:00am", ":30"};
    for (size_t i = 0; i < BC_COUNT(wrong); i++)
        ck_assert_msg(!bc_schedule_parse(wrong[i], &minute), "%s", wrong[i]);
}
END_TEST

/* Central Europe; Chile, which changes at midnight; and Lord Howe, by half an hour. */
static const char *const zones[] = {"CET-1CEST,M3.5.0,M10.5.0/3", "<-04>4<-03>,M9.1.6/24,M4.1.6/24",
                                    "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0"};

START_TEST(every_date_of_a_year_gets_one_round)
{
    enum { HOUR = 3600, STEP = 900, START = 1609459200 /* 2021 */ };
    setenv("TZ", zones[_i], true);
    tzset();
    const int minutes[] = {0, 15, 120, 135, 150, 180, 1410};
    for (size_t i = 0; i < BC_COUNT(minutes); i++) {
        bc_day served = bc_schedule_due_day(START, minutes[i]), first = served;
        time_t last_round = 0;
        for (time_t now = START; now <= START + 365 * 24 * HOUR; now += STEP) {
            bc_day due = bc_schedule_due_day(now, minutes[i]);
            if (due <= served)
                continue;
            if (due != served + 1 || (last_round && labs(now - last_round - 24 * HOUR) > HOUR))
                ck_abort_msg("minute %d is wrong on %s", minutes[i], bc_date_format(due).text);
            served = due;
            last_round = now;
        }
        ck_assert_int_eq(served - first, 365);
    }
}
END_TEST

START_TEST(a_command_is_split_at_spaces_outside_quotes)
{
    bc_error error;
    bc_strings words = {0};
    ck_assert(bc_command_split(" cp\t'a b' \"it's\"x '' $y\\ ", &words, &error));
    const char *expected[] = {"cp", "a b", "it'sx", "", "$y\\"};
    ck_assert_int_eq(words.count, BC_COUNT(expected));
    for (size_t i = 0; i < BC_COUNT(expected); i++)
        ck_assert_str_eq(words.items[i], expected[i]);
    ck_assert(!bc_command_split("cp 'a", &words, &error));
    bc_strings_free(&words);
}
END_TEST

START_TEST(coverage_drifts_only_on_enough_separate_weeks)
{
    /* A week of daily forecasts that all missed may be one surprise. */
    ck_assert(!bc_drift_in_coverage(&(bc_recent_scores){7, 7, .span_days = 6}));
    ck_assert(!bc_drift_in_coverage(&(bc_recent_scores){42, 14, .span_days = 41}));
    ck_assert(bc_drift_in_coverage(&(bc_recent_scores){21, 21, .span_days = 20}));
    /* For six weekly forecasts, the binomial gives P(3 or more) = 0.016, P(4 or more) = 0.0013. */
    ck_assert(!bc_drift_in_coverage(&(bc_recent_scores){6, 3, .span_days = 35}));
    ck_assert(bc_drift_in_coverage(&(bc_recent_scores){6, 4, .span_days = 35}));
    ck_assert(!bc_drift_in_coverage(&(bc_recent_scores){0}));
}
END_TEST

START_TEST(errors_drift_only_when_large_and_lasting)
{
    ck_assert(bc_drift_in_error(&(bc_recent_scores){42, 0, 41, 12, .naive_error_beds = 4}));
    ck_assert(!bc_drift_in_error(&(bc_recent_scores){10, 0, 9, 12, .naive_error_beds = 4}));
    ck_assert(!bc_drift_in_error(&(bc_recent_scores){42, 0, 41, 12, .naive_error_beds = 10}));
    ck_assert(!bc_drift_in_error(&(bc_recent_scores){42, 0, 41, 1, .naive_error_beds = 0.1}));
}
END_TEST

void bc_add_tests(TCase *tests)
{
    tcase_add_test(tests, times_of_day_are_read_strictly);
    tcase_add_loop_test(tests, every_date_of_a_year_gets_one_round, 0, BC_COUNT(zones));
    tcase_add_test(tests, a_command_is_split_at_spaces_outside_quotes);
    tcase_add_test(tests, coverage_drifts_only_on_enough_separate_weeks);
    tcase_add_test(tests, errors_drift_only_when_large_and_lasting);
}
