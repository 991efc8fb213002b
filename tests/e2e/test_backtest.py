"""No forecast sees its future, and the bands hold what they say."""

import csv
import statistics

import pytest
from conftest import ROOT
from truth import census, daily_export, iso, simulate, stays_export, two_waves

QUICK = {"forecast.replications": 200}
# Site c opens late, and d only after the day in question.
SITES = {
    "a": simulate(two_waves, 140, 1),
    "b": simulate(lambda day: two_waves(day) / 20, 140, 2),
    "c": [stay for stay in simulate(two_waves, 140, 3) if stay[0] > 70],
    "d": [stay for stay in simulate(two_waves, 140, 4) if stay[0] > 110],
}


def forecasts(bedcast, day, settings):
    args = ["--as-of", iso(day), "--format", "csv"]
    runs = [bedcast.run("forecast", "--site", site, *args, settings=settings) for site in "abc"]
    return [run.stdout for run in runs]


@pytest.mark.parametrize(
    "settings",
    [{"forecast.level": level} for level in "BCD"]
    + [{"stays.model": model} for model in ("parametric", "multistate")]
    + [{"arrivals.model": "gompertz"}],
    ids=str,
)
def test_no_future_leaks_from_patient_rows(bedcast, settings):
    cut = bedcast.another("cut")
    bedcast.ingest(stays_export(SITES, 139))
    cut.ingest(stays_export(SITES, 100))
    assert forecasts(bedcast, 100, QUICK | settings) == forecasts(cut, 100, QUICK | settings)


@pytest.mark.parametrize(
    "columns",
    [
        ("admissions", "discharges", "icu_admissions", "cases", "ward", "icu"),
        ("cases", "ward", "icu"),
        ("ward", "icu"),
    ],
)
def test_no_future_leaks_from_daily_counts(bedcast, columns):
    cut = bedcast.another("cut")
    bedcast.ingest(daily_export(SITES, 135, columns))
    cut.ingest(daily_export(SITES, 100, columns))
    seen = forecasts(bedcast, 100, QUICK)
    assert seen == forecasts(cut, 100, QUICK)
    assert seen != forecasts(cut, 100, QUICK | {"arrivals.share_growth": "off"})


def test_a_backtest_is_the_forecast_scored_and_stores_nothing(bedcast):
    bedcast.ingest(daily_export({"a": SITES["a"]}, 135))
    days = ["--from", iso(80), "--to", iso(120), "--every", 10]
    scores = bedcast.rows("backtest", *days, "--out", "rows.csv", settings=QUICK)
    assert bedcast.sql("SELECT count(*) FROM runs") == [(0,)]
    with open(bedcast.folder / "rows.csv") as file:
        rows = list(csv.DictReader(file))
    nightly = bedcast.rows("forecast", "--as-of", iso(100), settings=QUICK)
    assert [row for row in rows if row["as_of"] == iso(100)] == nightly

    wis, covered, errors = [], [], []
    for day in range(80, 121, 10):
        wanted = (iso(day), iso(day + 7), "ward")
        [row] = [r for r in rows if (r["as_of"], r["date"], r["unit"]) == wanted]
        low, median, high = (float(row[name]) for name in ("p5", "p50", "p95"))
        beds = census(SITES["a"], day + 7)["ward"]
        interval = high - low + 20 * max(low - beds, beds - high, 0)
        wis.append((abs(beds - median) / 2 + 0.05 * interval) / 1.5)  # Bracher et al., equation 1
        covered.append(low <= beds <= high)
        errors.append(median - beds)
    [score] = [s for s in scores if (s["unit"], s["days_ahead"]) == ("ward", "7")]
    expected = [statistics.mean(v) for v in (wis, covered, errors, map(abs, errors))]
    got = [float(score[name]) for name in ("wis", "coverage", "bias", "mae")]
    assert got == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize("rate", [0.5, 30])
def test_coverage_is_near_nominal_on_steady_hospitals(bedcast, rate):
    """Whole beds make a small unit's band hold more than 90%."""
    sites = {f"s{seed}": simulate(lambda _: rate, 330, seed) for seed in range(8)}
    bedcast.ingest(daily_export(sites, 329))
    days = ["--from", iso(120), "--to", iso(300), "--every", 15]
    for score in bedcast.rows("backtest", *days, settings=QUICK | {"arrivals.share_growth": "off"}):
        if score["unit"] == "total":
            assert 0.83 <= float(score["coverage"]) <= 0.99, score


@pytest.mark.parametrize(
    ("file", "first", "last", "ratio", "coverage"),
    [
        ("navarre-daily.csv", "2020-04-04", "2020-05-06", 0.35, 0.80),
        ("israel-transfers.csv", "2020-03-20", "2020-04-15", 0.55, 0.70),
    ],
)
def test_accuracy_on_a_first_wave(bedcast, data, file, first, last, ratio, coverage):
    bedcast.run("ingest", data / file)
    scores = bedcast.rows("backtest", "--from", first, "--to", last, "--every", 1)
    scores = [s for s in scores if s["unit"] != "total" and s["days_ahead"] in ("7", "14")]
    assert statistics.mean(float(s["naive_ratio"]) for s in scores) <= ratio
    assert min(float(s["coverage"]) for s in scores) >= coverage


def test_the_papers_recipe_is_one_file_away(bedcast):
    bedcast.ingest(stays_export({"a": SITES["a"]}, 60))
    fit = bedcast.rows("fit", "--config", ROOT / "config" / "paper.ini")
    weights = {row["name"]: row["value"] for row in fit if row["name"].startswith("weight")}
    assert weights == {"weight.gompertz": "1"}
    assert not [row for row in fit if row["part"] == "bands"]


# García-Vicuña et al., Table 2: the mean absolute errors of the logistic and Gompertz curves.
TABLE_2 = {
    "US": (47128.9, 21461.2),
    "BR": (3182.3, 3245.1),
    "RU": (5667.4, 1688.7),
    "UK": (4758.0, 1046.6),
    "IT": (4928.0, 1061.2),
    "CA": (1494.6, 331.0),
    "BD": (655.6, 315.5),
    "CN": (1166.6, 1133.0),
}


def test_curves_give_the_papers_errors(bedcast, data):
    bedcast.run("ingest", data / "ecdc-cases.csv")
    fits = {(row["site"], row["model"]): row for row in bedcast.rows("curves")}
    assert len(fits) == 80
    for site, errors in TABLE_2.items():
        got = [float(fits[site, model]["mae"]) for model in ("logistic", "gompertz")]
        assert got == pytest.approx(errors, rel=0.001), site
    for (site, model), row in fits.items():
        if model in ("richards", "stannard"):
            assert float(row["rmse"]) <= float(fits[site, "gompertz"]["rmse"])
