"""Patient rows that tell of only some days in full."""

import random

import pytest
from ingest_support import counts, day

LAST = 150
QUICK = {"forecast.replications": 300}


def hospital(rate, seed=1):
    """Stays of five days on average, as pairs of days, since long before day 1."""
    chance = random.Random(seed)
    starts = [chance.randint(-60, LAST) for _ in range(rate * (LAST + 61))]
    return [(start, start + round(chance.expovariate(0.2))) for start in starts]


def census(stays, last=LAST):
    return [sum(start <= t < end for start, end in stays) for t in range(1, last + 1)]


def rows(stays):
    lines = (f"{day(start)},{day(end if end <= LAST else None)}\n" for start, end in stays)
    return "admitted,discharged\n" + "".join(lines)


def daily(stays, last):
    lines = (f"{day(t)},{beds},0\n" for t, beds in enumerate(census(stays, last), 1))
    return "date,ward,icu\n" + "".join(lines)


@pytest.mark.parametrize("rate", [2, 30])
@pytest.mark.parametrize("counted_until", [119, 135])
def test_rows_of_everyone_present_take_over_from_counts(bedcast, rate, counted_until):
    stays = hospital(rate)
    bedcast.ingest(daily(stays, counted_until))
    bedcast.ingest(rows(s for s in stays if s[1] >= 120))
    assert counts(bedcast) == census(stays)
    ours = bedcast.rows("forecast", "--as-of", day(115), settings=QUICK)
    counted = bedcast.another("counted")
    counted.ingest(daily(stays, 115))
    assert ours == counted.rows("forecast", settings=QUICK)


def test_rows_of_those_admitted_since_wait_until_they_are_nearly_all(bedcast):
    stays = hospital(30)
    bedcast.ingest(daily(stays, 119))
    assert "lack some" in bedcast.ingest(rows(s for s in stays if s[0] >= 120)).stderr
    found, truth = counts(bedcast), census(stays)
    assert found[:119] == truth[:119] and found[119] is None
    assert all(ours is None or ours >= 0.9 * true for ours, true in zip(found, truth, strict=True))
    assert None not in found[140:]


def test_the_days_before_a_window_are_not_known(bedcast):
    stays = hospital(30)
    bedcast.ingest(rows(s for s in stays if s[1] >= 120))
    assert [beds for beds in counts(bedcast) if beds is not None] == census(stays)[119:]


def test_a_forecast_does_not_start_from_finished_stays_alone(bedcast):
    stays = hospital(14)
    export = rows(s for s in stays if s[1] <= LAST) + f"{day(40)},\n"
    assert "only finished stays" in bedcast.ingest(export).stderr
    assert counts(bedcast)[-1] == 1
    forecast = bedcast.rows("forecast", settings=QUICK)
    ward = [float(r["p50"]) for r in forecast if r["unit"] == "ward"]
    assert ward[1:] == pytest.approx([14 * 5] * 28, rel=0.2)


def test_a_ward_that_empties_each_weekend_is_believed(bedcast):
    mondays = range(6, LAST, 7)
    stays = [(monday + n % 4, monday + 4) for monday in mondays for n in range(20)]
    assert "finished" not in bedcast.ingest(rows(stays)).stderr


def test_a_new_unit_whose_stays_are_all_long_keeps_its_first_days(bedcast):
    stays = [(start, start + 10) for start in range(1, LAST + 1) for _ in range(10)]
    bedcast.ingest(rows(stays))
    assert counts(bedcast) == census(stays)
