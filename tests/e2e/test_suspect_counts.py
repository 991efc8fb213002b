"""Counts that can be read but do not look true."""

from itertools import accumulate

import pytest
from truth import daily_export, simulate, two_waves

QUICK = {"forecast.replications": 100}
HEADER, *LINES = daily_export(
    {"a": simulate(two_waves, 140, seed=2)}, 139, ("admissions", "ward", "icu")
).splitlines()
DOUBTS = ("running totals", "jumped", "stuck")


def export(days, column=None, change=None):
    columns = list(zip(*(line.split(",") for line in LINES[:days]), strict=True))
    if column:
        index = HEADER.split(",").index(column)
        columns[index] = map(str, change([int(count) for count in columns[index]]))
    return "\n".join([HEADER, *map(",".join, zip(*columns, strict=True))]) + "\n"


def doubts(text):
    return [doubt for doubt in DOUBTS if doubt in text]


@pytest.mark.parametrize(
    ("column", "change", "doubt"),
    [
        ("admissions", accumulate, "running totals"),
        ("ward", lambda beds: [*beds[:-1], 0], "jumped"),
        ("icu", lambda beds: [*beds[:-1], 10 * beds[-1]], "jumped"),
        ("ward", lambda beds: beds[:-10] + [beds[-10]] * 10, "stuck"),
    ],
)
def test_ingest_and_forecast_both_warn(bedcast, column, change, doubt):
    bedcast.write("counts.csv", export(45, column, change))
    assert doubts(bedcast.run("ingest", "--dry-run", "counts.csv").stderr) == [doubt]
    assert doubts(bedcast.run("ingest", "counts.csv").stderr) == [doubt]
    assert doubts(bedcast.run("forecast", settings=QUICK).stderr) == [doubt]


def test_the_advice_on_running_totals_works(bedcast):
    bedcast.ingest(export(45, "admissions", accumulate))
    bedcast.ingest(export(45, "admissions", accumulate), "--set", "input.cumulative=admissions")
    clean = bedcast.another("clean")
    clean.ingest(export(45))
    assert bedcast.rows("forecast", settings=QUICK) == clean.rows("forecast", settings=QUICK)


def test_true_counts_raise_no_doubt(bedcast):
    for days in range(2, 140, 6):
        bedcast.write("counts.csv", export(days))
        assert doubts(bedcast.run("ingest", "--dry-run", "counts.csv").stderr) == []
