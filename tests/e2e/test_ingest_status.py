"""A column or word that says whether a stay is still open."""

import re

import pytest
from ingest_support import counts, day, notes

LAST = 60
HEADER = "patient_id,admitted,discharged,Visit type,shift\n"
STAYS = [(n, 1 + n // 4, 1 + n // 4 + 3 + n % 5) for n in range(4 * LAST)]
PRESENT = sum(end > LAST for _, _, end in STAYS)


def export(open_end=None, forgotten=()):
    rows = [
        f"{n},{day(start)},{day(open_end)},32220,{n % 3}\n"
        if end > LAST
        else f"{n},{day(start)},{day(None if n in forgotten else end)},32817,{n % 3}\n"
        for n, start, end in STAYS
    ]
    return HEADER + "".join(rows)


@pytest.mark.parametrize(
    ("text", "line", "wrong"),
    [
        (export(open_end=LAST), "open.Visit type = 32220", 0),
        (export(forgotten=range(0, 150, 10)), "finished.Visit type = 32817", PRESENT + 15),
    ],
    ids=["open stays end on the last day", "finished stays have no end"],
)
def test_the_warning_gives_the_line_that_mends_the_census(bedcast, text, line, wrong):
    assert re.findall("`(.*)`", bedcast.ingest(text).stderr) == [line]
    assert counts(bedcast)[-1] == wrong
    mended = bedcast.another("mended")
    assert "`" not in mended.ingest(text, "--config", mended.write("x.ini", line)).stderr
    assert counts(mended)[-1] == PRESENT


def test_a_status_that_agrees_with_the_ends_draws_no_warning(bedcast):
    assert "warning" not in bedcast.ingest(export()).stderr


def test_a_finished_stay_without_an_end_lasts_the_median(bedcast):
    rows = [("a", 1, 3), ("b", 1, 4), ("c", 1, 9), ("d", 2, None), ("e", 8, None)]
    text = "patient_id,admitted,discharged,status\n"
    text += "".join(f"{name},{day(start)},{day(end)},done\n" for name, start, end in rows)
    bedcast.ingest(text, settings={"finished.status": "done"})
    assert counts(bedcast) == [3, 4, 3, 2, 1, 1, 1, 2, 0]
    assert notes(bedcast, "rows_mended") == [(n, "finished_without_end") for n in (5, 6)]


def test_an_open_stay_keeps_its_patient_in_the_icu(bedcast):
    text = "admitted,discharged,icu_admitted,icu_discharged,state\n"
    text += f"{day(1)},{day(4)},{day(2)},{day(4)},in\n{day(1)},{day(4)},{day(1)},{day(2)},in\n"
    bedcast.ingest(text, "--as-of", day(4), settings={"open.state": "in"})
    assert (counts(bedcast, "ward"), counts(bedcast, "icu")) == ([1] * 4, [1] * 4)


def test_a_status_does_not_hold_up_a_file_of_counts(bedcast):
    bedcast.ingest(f"date,ward\n{day(1)},5\n", settings={"open.status": "x"})
    assert counts(bedcast, "ward") == [5]
