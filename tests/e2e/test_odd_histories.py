"""Hospitals with a known truth, whose exports have the flaws that real ones do."""

import math

import pytest
from truth import census, column, daily_export, iso, simulate, stays_export

QUICK = {"forecast.replications": 300}
STEADY = simulate(lambda _: 25, 260, seed=7)
TODAY = 220
ALL_FLOWS = ("admissions", "discharges", "icu_admissions", "icu_discharges", "ward", "icu")


def edited(columns, change):
    """A daily export, with `change(day, row)` giving new values for some of each day's columns."""
    header, *lines = daily_export({"a": STEADY}, TODAY, columns).splitlines()
    rows = [dict(zip(header.split(","), line.split(","), strict=True)) for line in lines]
    rows = [row | change(day, row) for day, row in enumerate(rows)]
    return "\n".join([header, *(",".join(map(str, row.values())) for row in rows)])


def assert_stays_steady(bedcast, within=0.2):
    usual = sum(census(STEADY, day)["ward"] for day in range(100, 260, 4)) / 40
    medians = column(bedcast.rows("forecast", settings=QUICK), "ward")
    assert medians[0] == census(STEADY, TODAY)["ward"]
    assert medians[1] == pytest.approx(medians[0], rel=0.1)
    assert medians[14] == pytest.approx(usual, rel=within)


@pytest.mark.parametrize("before", ["", 0])
@pytest.mark.parametrize("days", [6, 30])
def test_flows_that_begin_late(bedcast, before, days):
    late = dict.fromkeys(ALL_FLOWS[:4], before)
    bedcast.ingest(edited(ALL_FLOWS, lambda day, _: late if day <= TODAY - days else {}))
    assert_stays_steady(bedcast, within=0.25)


@pytest.mark.parametrize(("flow", "days"), [("admissions", 8), ("icu_admissions", 60)])
def test_a_flow_that_turns_to_zeros_is_as_good_as_absent(bedcast, flow, days):
    bedcast.ingest(edited(ALL_FLOWS, lambda day, _: {flow: 0} if day > TODAY - days else {}))
    without = bedcast.another("without")
    without.ingest(edited(ALL_FLOWS, lambda *_: {flow: ""}))
    assert f"{flow} are not used" in bedcast.run("forecast", settings=QUICK).stderr
    assert bedcast.rows("forecast", settings=QUICK) == without.rows("forecast", settings=QUICK)


def test_day_cases_among_the_admissions(bedcast):
    flows = ("admissions", "discharges")
    bedcast.ingest(edited(ALL_FLOWS, lambda _, row: {f: int(row[f]) + 250 for f in flows}))
    assert_stays_steady(bedcast)


def test_patient_rows_picked_by_a_window(bedcast):
    bedcast.ingest(stays_export({"a": [stay for stay in STEADY if stay[1] >= 180]}, TODAY))
    assert f"nobody leaves before {iso(180)}" in bedcast.run("forecast", settings=QUICK).stderr
    header, *days = daily_export({"a": STEADY}, TODAY, ALL_FLOWS).splitlines()
    counted = bedcast.another("counted")
    counted.ingest("\n".join([header, *days[180:]]))
    fits = [
        [row["value"] for row in program.rows("fit") if row["part"] == "arrivals"]
        for program in (bedcast, counted)
    ]
    assert fits[0] == fits[1]


def test_a_hospital_that_really_opens_keeps_its_first_days(bedcast):
    bedcast.run("generate", "--rate=60", "--from=2021-01-01", "--to=2021-02-01", "--out=new.csv")
    bedcast.run("ingest", "new.csv")
    for day in ("01-06", "01-12", "01-30"):
        done = bedcast.run("forecast", f"--as-of=2021-{day}", settings=QUICK)
        assert "nobody leaves" not in done.stderr


def test_a_total_that_outlasts_its_parts(bedcast):
    gone = {"ward": "", "icu": ""}
    columns = ("ward", "icu", "hospitalized")
    bedcast.ingest(edited(columns, lambda day, _: gone if day > 10 else {}))
    assert "split as it was then" in bedcast.run("forecast", settings=QUICK).stderr
    total = column(bedcast.rows("forecast", settings=QUICK), "total")
    assert total[0] == sum(census(STEADY, TODAY).values())


@pytest.mark.parametrize(
    ("kept", "words"),
    [
        (lambda stay: stay[1] <= TODAY, "only finished stays"),
        (lambda stay: not 180 < stay[0] <= 200, "nobody was admitted for 20 days"),
    ],
)
def test_rows_that_are_missing_are_pointed_out(bedcast, kept, words):
    assert words in bedcast.ingest(stays_export({"a": list(filter(kept, STEADY))}, TODAY)).stderr


def test_a_wave_out_of_nothing_is_seen_as_it_rises(bedcast):
    def rate(day):
        return 0.02 + 60 * math.exp(-(((day - 120) / 18) ** 2))

    bedcast.ingest(daily_export({str(n): simulate(rate, 103, n) for n in range(12)}, 102))
    fitted = bedcast.rows("fit", settings={"arrivals.share_growth": "off"})
    rates = [float(row["value"]) for row in fitted if row["name"] == "rate"]
    assert rates == pytest.approx([rate(102)] * 12, rel=0.5)


def test_a_lasting_step_is_not_a_wave(bedcast):
    bedcast.ingest(daily_export({"a": simulate(lambda day: 30 + 60 * (day > 150), 221, 1)}, TODAY))
    assert "weight.gompertz" not in bedcast.run("fit").stdout


def test_long_stays_are_not_cut_to_the_experts_ten_days(bedcast):
    stays = [(day // 2, day // 2 + 110 + day % 41, None, None) for day in range(180)]
    bedcast.ingest(stays_export({"a": stays}, 89))
    assert "is lengthened" in bedcast.run("forecast", settings=QUICK).stderr
    ward = column(bedcast.rows("forecast", settings=QUICK), "ward")
    assert ward[14] == pytest.approx(180 + 28, rel=0.1)
