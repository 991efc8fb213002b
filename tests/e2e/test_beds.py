"""Bed risks and limited beds, through the program, with both models of patients' moves."""

import pytest
from truth import iso, simulate, stays_export, two_waves

AS_OF = 100
MODELS = ["parametric", "multistate"]


@pytest.fixture
def forecast(bedcast):
    """Forecasts a rising wave, and returns its bands: {measure: [(p5, p50, p95, mean)]}."""
    bedcast.ingest(stays_export({"a": simulate(two_waves, 140, seed=1)}, AS_OF))

    def run(model, settings):
        common = {"stays.model": model, "forecast.replications": 300}
        bedcast.run("forecast", settings=common | settings)
        bands = {}
        for view, name in (("forecasts", "unit"), ("forecast_measures", "measure")):
            for measure, *band in bedcast.sql(
                f"SELECT {name}, p5, p50, p95, mean FROM {view} "
                "WHERE run_id = (SELECT max(run_id) FROM forecasts) ORDER BY date"
            ):
                bands.setdefault(measure, []).append(tuple(band))
        return bands

    return run


@pytest.mark.parametrize("model", MODELS)
def test_ample_beds_equal_unlimited_ones(forecast, model):
    unlimited = forecast(model, {})
    ample = forecast(model, {"beds.limit": "on", "beds.ward": 99999, "beds.icu": 99999})
    assert {"ward", "icu", "admissions", "deaths"} <= unlimited.keys()
    assert {measure: ample[measure] for measure in unlimited} == unlimited
    assert ample["waiting_icu"][-1] == ample["diverted_ward"][-1] == (0, 0, 0, 0)


@pytest.mark.parametrize("model", MODELS)
def test_limits_hold_and_everybody_is_accounted_for(forecast, model):
    settings = {
        "beds.limit": "on",
        "beds.ward": 30,
        "beds.icu": 4,
        "beds.icu_changes": f"{iso(AS_OF + 20)}: +6",
        "beds.ward_policy": "divert",
        "beds.icu_policy": "divert",
    }
    bands = forecast(model, settings | {"forecast.threads": 1})
    assert forecast(model, settings | {"forecast.threads": 5}) == bands
    assert bands["ward"][0][1] > bands["ward"][1][1] > 30  # over its beds, and draining
    assert bands["ward"][20][2] == 30
    assert bands["icu"][19][2] <= 4 < bands["icu"][28][2] <= 10

    mean = {measure: days[28][3] for measure, days in bands.items()}
    gone = sum(mean[way] for way in ("discharges", "deaths", "diverted_ward", "diverted_icu"))
    assert mean["diverted_ward"] > 50
    came = bands["total"][0][3] + mean["admissions"]
    assert mean["total"] == pytest.approx(came - gone, abs=0.05)


def test_the_safe_number_of_beds_is_the_least_with_a_risk_of_a_tenth(bedcast, forecast):
    def icu_peak(column):
        return bedcast.sql(
            f"SELECT {column} FROM forecast_peaks WHERE unit = 'icu' ORDER BY run_id DESC"
        )[0][0]

    forecast("parametric", {})
    safe = icu_peak("safe_beds")
    forecast("parametric", {"beds.icu": safe})
    assert icu_peak("p_over") <= 0.1
    forecast("parametric", {"beds.icu": safe - 1})
    assert icu_peak("p_over") > 0.1


def test_a_limit_without_beds_is_wrong_usage(bedcast, forecast):
    assert "beds.ward" in bedcast.run("forecast", settings={"beds.limit": "on"}, status=2).stderr
