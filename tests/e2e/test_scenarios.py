"""Scenarios, groups of sites, and repeating a stored run."""

import math

import pytest
from truth import column, daily_export, iso, simulate, stays_export, two_waves

QUICK = {"forecast.replications": 1000}
SITES = {name: simulate(two_waves, 140, seed) for seed, name in enumerate(["a", "b", "c"])}

CONFIG = f"""
[forecast]
replications = 1000
[scenario surge]
arrivals.factor = 1.5
arrivals.factor_from = {iso(110)}
[scenario shorter]
stays.factor = 0.8
[scenario sicker]
stays.p_icu = 0.4
"""


@pytest.mark.parametrize("export", [stays_export, daily_export])
def test_scenarios_run_beside_the_baseline_on_the_same_random_numbers(bedcast, export):
    bedcast.ingest(export({"a": SITES["a"]}, 100))
    rows = bedcast.rows("forecast", "--config", bedcast.write("c.ini", CONFIG))

    def means(scenario, unit):
        return column([row for row in rows if row["scenario"] == scenario], unit, "mean")

    assert means("surge", "total")[:10] == means("baseline", "total")[:10]
    assert 1.35 < means("surge", "total")[28] / means("baseline", "total")[28] < 1.5
    assert 0.75 < means("shorter", "total")[28] / means("baseline", "total")[28] < 0.9
    assert means("sicker", "icu")[28] > 1.8 * means("baseline", "icu")[28]
    assert bedcast.sql("SELECT DISTINCT scenario FROM latest_forecast") == [("baseline",)]


def test_a_groups_band_lies_between_independent_and_identical_sites(bedcast):
    bedcast.ingest(daily_export(SITES, 100))
    settings = {**QUICK, "group.all.group.sites": "a, b, c", "beds.ward": 90}
    rows = bedcast.rows("forecast", settings=settings)

    def at_14(site, name):
        return column([row for row in rows if row["site"] == site], "ward", name)[14]

    widths = [at_14(site, "p95") - at_14(site, "p5") for site in SITES]
    assert at_14("all", "mean") == pytest.approx(sum(at_14(s, "mean") for s in SITES), rel=0.05)
    assert 1.15 * math.hypot(*widths) < at_14("all", "p95") - at_14("all", "p5") < 1.1 * sum(widths)


def test_rerun_repeats_a_run_after_the_data_was_corrected(bedcast):
    bedcast.ingest(stays_export(SITES, 100))
    settings = {**QUICK, "group.all.group.sites": "*", "site.b.arrivals.model": "trend"}
    before = bedcast.rows("forecast", settings=settings)
    corrected = {site: stays[:900] + stays[905:] for site, stays in SITES.items()}
    bedcast.ingest(stays_export(corrected, 103))
    assert bedcast.rows("forecast", "--as-of", iso(100), settings=settings) != before

    again = [row for run_id in range(1, 5) for row in bedcast.rows("rerun", run_id)]
    assert again == before
    assert bedcast.sql("SELECT count(*) FROM runs") == [(8,)]


def test_rerun_fails_when_it_cannot_repeat(bedcast):
    bedcast.ingest(daily_export({"a": SITES["a"]}, 100))
    bedcast.write("plan.csv", f"date,admissions\n{iso(101)},5\n")
    from_file = {"arrivals.model": "file", "arrivals.file": "plan.csv"}
    bedcast.run("forecast", settings={**QUICK, **from_file})
    bedcast.write("plan.csv", f"date,admissions\n{iso(101)},50\n")
    assert "arrivals.file as it was then" in bedcast.run("rerun", 1, status=1).stderr
    bedcast.run("rerun", 7, status=2)
