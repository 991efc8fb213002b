"""Forecasts of named units, streams and bookings, on hospitals whose truth is known."""

import random
from datetime import date, timedelta

import pytest

MONDAY = date(2024, 6, 3)  # the day after the data
QUICK = {"forecast.replications": 400, "forecast.horizon": 21}
UNITS = {"input.units": "each", "unit.ward": "*"}


def day(offset):
    return (MONDAY + timedelta(offset)).isoformat()


def transfers(visits):
    """From (unit, stream, start, nights), each a patient of their own; days count from MONDAY."""
    lines = ["patient_id,unit,start,end,stream"]
    for i, (unit, stream, start, nights) in enumerate(visits):
        end = day(start + nights) if start + nights < 0 else ""
        lines.append(f"{i},{unit},{day(start)},{end},{stream}")
    return "\n".join(lines)


def steady(unit, stream, first=-140, last=-1, each_day=4):
    """Patients who stay one to five nights."""
    chance = random.Random(unit)
    for start in range(first, last + 1):
        for _ in range(sum(chance.random() < 0.25 for _ in range(4 * each_day))):
            yield unit, stream, start, chance.randint(1, 5)


def means(bedcast, by, *options, settings=None):
    rows = bedcast.rows("forecast", f"--by={by}", *options, settings=QUICK | (settings or {}))
    rows = [row for row in rows if by == "unit" or row["unit"] == "total"]
    return {(row[by], row["date"]): float(row["mean"]) for row in rows}


@pytest.fixture
def two_wards(bedcast):
    visits = [*steady("East", "emergency"), *steady("West", "elective")]
    bedcast.ingest(transfers(visits), settings=UNITS)
    return bedcast


def test_a_scenario_changes_one_stream_for_a_time(two_wards):
    halved = {
        "stream.elective.arrivals.factor": 0.5,
        "stream.elective.arrivals.factor_until": day(13),
    }
    usual = means(two_wards, "stream")
    changed = means(two_wards, "stream", "--scenario=halved", settings=halved)
    assert changed["elective", day(13)] == pytest.approx(usual["elective", day(13)] / 2, rel=0.1)
    assert changed["elective", day(20)] == pytest.approx(usual["elective", day(20)], rel=0.05)
    assert changed["emergency", day(13)] == usual["emergency", day(13)]


def test_a_scenario_closes_one_unit_or_changes_its_stays(two_wards):
    closed = {"unit.West.beds": 30, "unit.West.beds_changes": f"{day(7)}: 0"}
    usual = means(two_wards, "unit")
    changed = means(two_wards, "unit", "--scenario=closed", settings=closed)
    assert changed["West", day(6)] == pytest.approx(usual["West", day(6)], rel=0.05)
    assert changed["West", day(7)] == 0
    both = usual["East", day(7)] + usual["West", day(7)]
    assert changed["East", day(7)] == pytest.approx(both, rel=0.05)

    longer = means(two_wards, "unit", "--scenario=long", settings={"unit.West.stays.factor": 1.5})
    assert longer["West", day(20)] == pytest.approx(1.5 * usual["West", day(20)], rel=0.07)
    stray = two_wards.run("forecast", settings=QUICK | {"unit.Wset.stays.factor": 2}).stderr
    assert "the settings of 'Wset' are not used" in stray


def test_fixed_laws_give_littles_means(two_wards):
    fixed = {"arrivals.model": "constant", "arrivals.rate": 10, "stays.ward": "triangular(1,2,6)"}
    beds = means(two_wards, "unit", settings=fixed | {"forecast.uncertainty": "off"})
    assert beds["East", day(20)] + beds["West", day(20)] == pytest.approx(10 * 3, abs=1.2)


def test_a_unit_that_takes_over_from_another_has_its_patients(bedcast):
    visits = [*steady("Old", "", last=-22), *steady("New", "", first=-21), *steady("East", "")]
    bedcast.ingest(transfers(visits), settings=UNITS)
    beds = means(bedcast, "unit")
    assert beds["Old", day(14)] == 0
    assert beds["New", day(14)] == pytest.approx(4 * 3, rel=0.25)


def test_a_unit_that_shuts_at_weekends_is_empty_then(bedcast):
    weekdays = [
        (unit, stream, start, min(nights, 4 - start % 7))
        for unit, stream, start, nights in steady("Five", "")
        if start % 7 < 4
    ]
    bedcast.ingest(transfers([*weekdays, *steady("East", "")]), settings=UNITS)
    beds = means(bedcast, "unit")
    assert [beds["Five", day(i)] for i in (4, 5, 6, 11)] == [0] * 4
    assert beds["Five", day(0)] == pytest.approx(4, rel=0.25)


def booked_hospital(bedcast, listed_until):
    """Lists of 2 to 20 a day are made ten days ahead. A fifth are cancelled; the rest come."""
    chance = random.Random(1)
    visits, lines = [], ["booked_for,booked_on,cancelled_on"]
    for start in range(-140, 9):
        for _ in range(20 if start == 3 else chance.randint(2, 20)):
            cancelled = start < 0 and chance.random() < 0.2
            if start - 10 <= listed_until:
                ended = day(start) if cancelled and start <= listed_until else ""
                lines.append(f"{day(start)},{day(start - 10)},{ended}")
            if start < 0 and not cancelled:
                visits.append(("ward", "elective", start, 1))
    bedcast.ingest(transfers(visits))
    bedcast.ingest("\n".join(lines), name="bookings.csv")


def test_booked_patients_come_as_past_lists_did(bedcast):
    booked_hospital(bedcast, listed_until=-1)
    assert "booking list" not in bedcast.run("forecast", settings=QUICK).stderr
    query = "SELECT p5, mean, p95 FROM forecast_flows WHERE measure = 'admissions'"
    [(low, mean, high)] = bedcast.sql(query + " AND date = ?", day(3))
    assert mean == pytest.approx(20 * 0.8, abs=0.8)
    assert high - low <= 8  # 6 for the binomial law, and 13 for Poisson's


def test_a_stale_list_is_warned_of(bedcast):
    booked_hospital(bedcast, listed_until=-15)
    assert "the booking list is stale" in bedcast.run("forecast", settings=QUICK).stderr


def test_units_with_only_counts_have_the_beds_of_their_file(bedcast):
    lines = ["date,unit,census,beds"]
    chance = random.Random(2)
    for offset in range(-90, 0):
        lines.append(f"{day(offset)},East,{40 + chance.randint(-3, 3)},{50 if offset < -3 else 41}")
        lines.append(f"{day(offset)},West,{10 + chance.randint(-2, 2)},20")
    bedcast.ingest("\n".join(lines), settings=UNITS)
    beds = means(bedcast, "unit")
    assert (beds["East", day(14)], beds["West", day(14)]) == pytest.approx((40, 10), abs=1.5)
    assert set(bedcast.sql("SELECT unit, beds FROM unit_risks")) == {("East", 41), ("West", 20)}
    assert set(bedcast.sql("SELECT beds FROM forecast_risks WHERE unit = 'ward'")) == {(61,)}


def test_a_scenario_of_the_command_line_keeps_the_model_of_stays(bedcast):
    bedcast.ingest(transfers(steady("ward", "")))
    bedcast.run("forecast", "--scenario=long", settings=QUICK | {"stays.ward": "triangular(5,6,7)"})
    assert bedcast.sql("SELECT stay_model FROM runs") == [("multistate",)]
    query = "SELECT mean FROM forecasts WHERE unit = 'ward' AND date = ?"
    assert bedcast.sql(query, day(20))[0][0] == pytest.approx(4 * 6, rel=0.2)
