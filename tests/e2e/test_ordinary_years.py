"""A hospital in no epidemic: its level, its calendar, and the start of a wave."""

import math
import statistics
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from truth import FIRST_DAY, census, column, daily_export, iso, simulate, stays_export, two_waves

CASES = Path(__file__).parents[1] / "cases"
QUICK = {"forecast.replications": 1000}
ALONE = {"forecast.replications": 400, "arrivals.share_growth": "off"}
EASTERS = [date(2021, 4, 4), date(2022, 4, 17), date(2023, 4, 9), date(2024, 3, 31)]


def bands(rows, unit="ward"):
    return list(zip(*(column(rows, unit, p) for p in ("p5", "p50", "p95")), strict=True))


def case(bedcast, name, settings=None):
    bedcast.run("ingest", CASES / f"{name}.csv")
    return bands(bedcast.rows("forecast", settings=QUICK | (settings or {})))


def fitted(bedcast, *args):
    return {row["name"]: row for row in bedcast.rows("fit", *args)}


class Hospital:
    """Emergencies every day, and planned patients on working days. A fifth leave each day."""

    def __init__(self, is_off, emergencies=25, planned=30):
        self.rate = lambda t: emergencies + planned * self.works(t)
        self.is_off = is_off

    def works(self, t):
        day = FIRST_DAY + timedelta(t)
        return day.weekday() < 5 and not self.is_off(day)

    def expected(self, last):
        beds = 0
        for t in range(last - 60, last + 1):
            beds = 0.8 * beds + self.rate(t)
        return beds

    def export(self, sites, columns="admissions,ward"):
        """`sites` gives each one's first and last day."""
        lines = [f"site,date,{columns}"]
        for seed, (site, (first, last)) in enumerate(sites.items()):
            rng, beds = np.random.default_rng(seed), round(self.expected(first - 1))
            for t in range(first, last + 1):
                came = rng.poisson(self.rate(t))
                beds = rng.binomial(beds, 0.8) + came
                values = {"admissions": came, "ward": beds}
                cells = [str(values[c]) for c in columns.split(",")]
                lines.append(",".join([site, iso(t), *cells]))
        return "\n".join(lines) + "\n"


def day_of(*when):
    return (date(*when) - FIRST_DAY).days


def at_christmas(day):
    return (day.month, day.day) >= (12, 22) or (day.month, day.day) <= (1, 2)


def test_a_steady_site_gets_the_bands_of_chance_alone(bedcast):
    assert case(bedcast, "steady")[28] == pytest.approx((906, 957, 1008), rel=0.015)


def test_christmas_is_foreseen(bedcast):
    low, middle, high = case(bedcast, "before-christmas")[17]
    assert middle == pytest.approx(135, rel=0.1)
    assert low <= 135 <= high
    assert float(fitted(bedcast)["admissions.holidays"]["value"]) < 0.7


def test_a_christmas_that_has_passed_is_no_trend(bedcast):
    low, middle, high = case(bedcast, "after-christmas")[14]
    assert middle == pytest.approx(240, rel=0.07)
    assert low <= 240 <= high < 1.35 * low


@pytest.mark.parametrize("columns", ["admissions,ward", "ward"])
def test_nor_is_the_first_christmas(bedcast, columns):
    hospital, today = Hospital(at_christmas), day_of(2022, 1, 2)
    bedcast.ingest(hospital.export({"a": (0, today)}, columns))
    middle = bands(bedcast.rows("forecast", settings=QUICK))[19][1]
    assert middle == pytest.approx(hospital.expected(today + 19), rel=0.12)


@pytest.mark.parametrize("columns", ["admissions,ward", "ward"])
@pytest.mark.parametrize(
    ("is_off", "target"),
    [
        (lambda day: day.month == 8 and day.day <= 14, day_of(2024, 8, 13)),
        (lambda day: any(-6 <= (day - e).days <= 5 for e in EASTERS), day_of(2024, 4, 4)),
    ],
    ids=["august", "easter"],
)
def test_what_recurs_is_learnt_without_a_list(bedcast, is_off, target, columns):
    hospital = Hospital(is_off)
    bedcast.ingest(hospital.export({"a": (0, target - 20)}, columns))
    middle = bands(bedcast.rows("forecast", settings=QUICK))[20][1]
    assert hospital.expected(target) < 0.62 * hospital.expected(target - 28)
    assert middle == pytest.approx(hospital.expected(target), rel=0.15)


@pytest.mark.parametrize("columns", ["admissions,ward", "ward"])
@pytest.mark.parametrize("today", [day_of(2024, 6, 25), day_of(2024, 8, 8)], ids=["into", "out of"])
def test_a_summer_that_the_years_agree_on_is_foreseen(bedcast, today, columns):
    hospital = Hospital(lambda day: (7, 5) <= (day.month, day.day) <= (8, 8), emergencies=45)
    bedcast.ingest(hospital.export({str(site): (0, today) for site in range(4)}, columns))
    rows = bedcast.rows("forecast", settings=ALONE)
    middles = [float(r["p50"]) for r in rows if (r["unit"], r["date"]) == ("ward", iso(today + 26))]
    assert statistics.mean(middles) == pytest.approx(hospital.expected(today + 26), rel=0.08)


def test_years_are_learnt_from_across_gaps(bedcast):
    hospital, today = Hospital(at_christmas), day_of(2023, 12, 15)
    header, *lines = hospital.export({"a": (0, today)}, "ward").splitlines()
    winters = [line for line in lines if line[7:9] in ("11", "12", "01", "02")]
    bedcast.ingest("\n".join([header, *winters]))
    middle = bands(bedcast.rows("forecast", settings=QUICK))[14][1]
    assert middle == pytest.approx(hospital.expected(today + 14), rel=0.12)


def test_a_new_site_borrows_the_calendar(bedcast):
    hospital, today = Hospital(at_christmas), day_of(2023, 12, 15)
    bedcast.ingest(hospital.export({"new": (today - 60, today), "b": (0, today), "c": (0, today)}))
    together, alone = (
        bands(bedcast.rows("forecast", "--site", "new", settings=settings))[14][1]
        for settings in (QUICK, ALONE)
    )
    assert together == pytest.approx(hospital.expected(today + 14), rel=0.12)
    assert alone > 1.5 * hospital.expected(today + 14)


def test_a_first_holiday_is_expected_to_act_as_a_weekend(bedcast):
    today = day_of(2021, 5, 16)
    off = [FIRST_DAY + timedelta(today + ahead) for ahead in (10, 11, 12)]
    hospital = Hospital(lambda day: day in off)
    bedcast.ingest(hospital.export({"a": (0, today)}))
    bedcast.ingest("date,holiday\n" + "".join(f"{day},Fair\n" for day in off), name="days.csv")
    middle = bands(bedcast.rows("forecast", settings=QUICK))[12][1]
    assert hospital.expected(today + 12) < 0.75 * hospital.expected(today + 5)
    assert middle == pytest.approx(hospital.expected(today + 12), rel=0.1)
    assert fitted(bedcast)[f"holiday.{off[0]}"]["detail"] == "Fair"


def test_a_full_hospital_varies_less_than_chance(bedcast):
    rng, beds, days = np.random.default_rng(1), 600, []
    for _ in range(400):
        beds = rng.binomial(beds, 0.85) + rng.poisson(max(90 + 0.5 * (600 - beds), 0))
        days.append(beds)
    bedcast.ingest("date,ward\n" + "".join(f"{iso(t)},{n}\n" for t, n in enumerate(days)))
    low, _, high = bands(bedcast.rows("forecast", settings=QUICK))[14]
    true_sd = math.sqrt((600 * 0.85 * 0.15 + 90) / (1 - 0.35**2))  # chance alone gives 24.5
    assert (high - low) / 3.29 == pytest.approx(true_sd, rel=0.25)


def test_a_census_that_has_ignored_its_admissions_will_again(bedcast):
    """In slack weeks fewer come, and as many fewer leave. The last day ends such a week."""
    lines = ["site,date,admissions,ward"]
    for site in range(6):
        rng, beds = np.random.default_rng(site), 500
        for t in range(9 * 53):
            pace = 0.65 if t % 53 >= 45 else 1
            came = rng.poisson(100 * pace)
            beds = rng.binomial(beds, 1 - 0.2 * pace) + came
            lines.append(f"{site},{iso(t)},{came},{beds}")
    bedcast.ingest("\n".join(lines))
    middles = column(bedcast.rows("forecast", settings=ALONE), "ward")[10::29]
    assert statistics.mean(middles) == pytest.approx(500, rel=0.05)


def test_a_lull_between_waves_is_not_taken_for_a_calm(bedcast):
    def rate(day):
        return 2 + 40 * sum(math.exp(-(((day - peak) / 20) ** 2)) for peak in (40, 160, 280))

    bedcast.ingest(daily_export({str(seed): simulate(rate, 440, seed) for seed in range(12)}, 439))
    rows = bedcast.rows("fit", settings=ALONE)
    assert statistics.mean(float(r["value"]) for r in rows if r["name"] == "steadiness") < 0.2


@pytest.mark.parametrize("columns", [("admissions", "ward"), ("ward",)], ids=str)
def test_a_wave_that_came_each_winter_may_come_again(bedcast, columns):
    peaks = [day_of(2022, 1, 20), day_of(2023, 2, 2), day_of(2024, 1, 25)]

    def rate(day):
        return 0.03 + 12 * sum(math.exp(-(((day - peak) / 14) ** 2)) for peak in peaks)

    today = day_of(2023, 12, 20)
    stays = simulate(rate, today + 29, 1, p_icu=lambda _day: 0)
    bedcast.ingest(daily_export({"a": stays}, today, columns))
    low, _, high = bands(bedcast.rows("forecast", settings=QUICK))[28]
    truth = census(stays, today + 28)["ward"]
    assert census(stays, today)["ward"] < 3
    assert low < 3 < 30 < truth <= high < 130  # the earlier ones reached about 80
    summer = bedcast.rows("forecast", "--as-of", iso(day_of(2023, 7, 1)), settings=QUICK)
    assert bands(summer)[28][2] < 5


def test_a_wave_on_a_steady_hospital_is_caught_early(bedcast):
    def rate(day):
        return 30 + 2 * 2 ** ((day - 200) / 4)

    # By the as-of day the wave has added two fifths to a week's admissions.
    sites = {str(seed): simulate(rate, 214, seed) for seed in range(12)}
    bedcast.ingest(daily_export(sites, 213))
    steadiness = [
        float(row["value"])
        for row in bedcast.rows("fit", settings=ALONE)
        if row["name"] == "steadiness"
    ]
    assert statistics.median(steadiness) < 0.5


def test_a_unit_that_is_closed_at_weekends_admits_nobody_then(bedcast):
    bedcast.run("ingest", CASES / "closed-weekends.csv")
    assert "batches" not in bedcast.run("forecast", settings=QUICK).stderr
    sunday, monday = bedcast.sql(
        "SELECT p50, mean FROM forecast_measures WHERE measure = 'admissions'"
        " AND days_ahead IN (1, 2) ORDER BY days_ahead"
    )
    assert sunday[0] == 0
    assert sunday[1] < 0.5
    assert monday[0] > 25


@pytest.mark.parametrize("planned", [3, 30, 150])
@pytest.mark.parametrize("weeks", [26, 70, 200])
def test_closed_days_stay_closed_however_long_the_history(bedcast, planned, weeks):
    unit = Hospital(lambda day: False, emergencies=0, planned=planned)
    last = 7 * weeks
    bedcast.ingest(unit.export({f"site {i}": (0, last) for i in range(4)}))
    bedcast.run("forecast", settings=ALONE)
    means = bedcast.sql(
        "SELECT days_ahead, mean FROM forecast_flows WHERE measure = 'admissions'"
        " AND days_ahead BETWEEN 1 AND 7"
    )
    closed = [mean for ahead, mean in means if not unit.works(last + ahead)]
    working = [mean for ahead, mean in means if unit.works(last + ahead)]
    assert len(closed) == 8
    assert max(closed) < 3 / weeks + 0.01 * planned  # n zeros only bound a mean by 3 / n
    assert statistics.mean(working) == pytest.approx(planned, rel=0.1)


@pytest.mark.parametrize(
    "settings",
    [{}, {"stays.model": "parametric"}, *({"forecast.level": level} for level in "BCD")],
    ids=str,
)
def test_a_day_unit(bedcast, settings):
    medians = [middle for _, middle, _ in case(bedcast, "day-unit", settings)]
    weekends = [medians[day] for day in range(1, 15) if day % 7 >= 5]
    weekdays = [medians[day] for day in range(1, 15) if day % 7 < 5]
    assert statistics.mean(weekends) == pytest.approx(1, abs=1)
    assert statistics.mean(weekdays) == pytest.approx(8, abs=1.5)
    assert not bedcast.sql("SELECT 1 FROM forecast_warnings WHERE warning LIKE '%set aside%'")


def test_a_short_wait_for_the_icu_is_fitted(bedcast):
    bedcast.run("ingest", CASES / "short-before-icu.csv")
    wait = fitted(bedcast, "--set", "stays.model=parametric")["before_icu"]
    assert wait["source"] == "fitted"
    assert 0.7 < float(wait["value"]) < 1.5


@pytest.mark.parametrize("today", [35 + 19, 98], ids=["19 days past the peak", "a second wave"])
def test_waves_over_many_seeds(bedcast, today):
    sites = {str(seed): simulate(two_waves, today + 30, seed) for seed in range(30)}
    bedcast.ingest(daily_export(sites, today))
    rows = bedcast.rows("forecast", settings=ALONE)
    ends = {r["site"]: r for r in rows if (r["unit"], r["date"]) == ("total", iso(today + 28))}
    truths = {site: sum(census(stays, today + 28).values()) for site, stays in sites.items()}
    held = [float(ends[s]["p5"]) <= truths[s] <= float(ends[s]["p95"]) for s in sites]
    assert statistics.mean(held) >= 0.8
    assert 2 / 3 < statistics.median(float(ends[s]["p50"]) / truths[s] for s in sites) < 3 / 2


@pytest.mark.parametrize("change", ["stays.p_icu=0.25", "casemix.milder=on", "stays.factor=2"])
def test_a_configured_scenario_leaves_the_baseline_alone(bedcast, change):
    bedcast.ingest(stays_export({"a": simulate(two_waves, 60, 1)}, 59))
    plain = bedcast.rows("forecast", settings=QUICK)
    beside = bedcast.rows("forecast", "--set", f"scenario.other.{change}", settings=QUICK)
    assert [row for row in beside if row["scenario"] == "baseline"] == plain
    assert len(beside) == 2 * len(plain)
