"""Totals of a week or a month are not read as a day's."""

import pytest
from ingest_support import counts, day

DAILY = [(n, 30) for n in range(-20, 1)]


def admissions(rows):
    return "date,admissions\n" + "".join(f"{day(n)},{count}\n" for n, count in rows)


TOTALS = {
    "weeks": [(n, 203) for n in (7, 14, 21)],
    "a missing week": [(n, 203) for n in (7, 14, 28, 35)],
    "a last, short week": [(7, 203), (14, 203), (21, 203), (24, 90)],
    "months": [(n, 900) for n in (1, 31, 62, 92)],
    "blank days between": [(n, "" if n % 7 else 203) for n in range(1, 29)],
    "days, then weeks": DAILY + [(n, 203) for n in (7, 14, 21)],
    "weeks, then days": [(n, 203) for n in (-42, -35, -28)] + DAILY,
}


@pytest.mark.parametrize("kind", TOTALS)
def test_totals_are_refused_with_the_line_that_reads_them(bedcast, kind):
    told = bedcast.ingest(admissions(TOTALS[kind]), status=1).stderr
    assert "weekly or monthly totals" in told and "`input.period = week_ending`" in told


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (admissions(DAILY + [(n, 33) for n in (7, 14, 21)]), {}),
        (admissions(TOTALS["weeks"]), {"input.period": "day"}),
        (admissions(TOTALS["weeks"]).replace("admissions", "ward"), {}),
    ],
)
def test_single_days_a_week_apart_are_read(bedcast, text, settings):
    bedcast.ingest(text, settings=settings)
    assert bedcast.sql("SELECT last_day FROM sites") == [(day(21),)]


@pytest.mark.parametrize(("period", "first"), [("week_ending", 1), ("week_beginning", 7)])
def test_a_weeks_flows_are_spread_over_it_and_its_census_is_not(bedcast, period, first):
    text = f"date,admissions,ward\n{day(7)},210,150\n{day(14)},3,160\n"
    bedcast.ingest(text, settings={"input.period": period})
    assert counts(bedcast, "admissions") == [30] * 7 + [0, 1, 0, 1, 0, 1, 0]
    assert counts(bedcast, "date")[0] == day(first)
    census = bedcast.sql("SELECT date, ward FROM daily_counts WHERE ward IS NOT NULL")
    assert census == [(day(7), 150), (day(14), 160)]


def test_weekly_totals_of_units_are_refused(bedcast):
    rows = [f"{day(n)},{unit},40,70\n" for n in (7, 14, 21) for unit in ("ward", "icu")]
    told = bedcast.ingest("date,unit,census,admissions\n" + "".join(rows), status=1).stderr
    assert "weekly or monthly totals" in told and "`columns.admissions = -`" in told
