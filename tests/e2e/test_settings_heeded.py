"""A setting does what it says, or the run says why not."""

import pytest
from truth import column, daily_export, iso, simulate, stays_export, two_waves

QUICK = {"forecast.replications": 400}
SITES = {name: simulate(two_waves, 140, seed) for seed, name in enumerate("ab")}
ONE = {"a": SITES["a"]}
GROUP = "[group G]\ngroup.sites = a, b\n"


@pytest.mark.parametrize(
    ("settings", "unused"),
    [
        ({"arrivals.model": "trend", "arrivals.final_size": 900}, "arrivals.final_size"),
        ({"arrivals.hospital_factor": 0.1}, "arrivals.hospital_factor"),
        ({"arrivals.geographic_factor": 0.5}, "arrivals.geographic_factor"),
        ({"arrivals.factor": 2, "arrivals.factor_from": iso(450)}, "arrivals.factor"),
        ({"beds.icu": 9, "beds.icu_policy": "divert"}, "beds.icu_policy"),
    ],
)
def test_what_is_not_used_is_named(bedcast, settings, unused):
    bedcast.ingest(daily_export(ONE, 100))
    assert f"{unused} is not used" in bedcast.run("forecast", settings=QUICK | settings).stderr
    assert "is not used" not in bedcast.run("rerun", 1).stderr.replace(f"{unused} is not used", "")


def test_set_wins_over_the_section_of_the_scenario_that_is_named(bedcast):
    bedcast.ingest(daily_export(ONE, 100))
    config = bedcast.write("c.ini", "[scenario surge]\narrivals.factor = 1.5\n")
    settings = {**QUICK, "arrivals.factor": 3}
    named = bedcast.rows("forecast", "--config", config, "--scenario=surge", settings=settings)
    assert named == bedcast.rows("forecast", "--scenario=surge", settings=settings)
    nightly = bedcast.rows("forecast", "--config", config, settings=settings)
    surge = [row for row in nightly if row["scenario"] == "surge"]
    assert surge == bedcast.rows("forecast", "--config", config, "--scenario=surge", settings=QUICK)


def test_scenarios_keep_the_model_of_their_baseline(bedcast):
    bedcast.ingest(stays_export(ONE, 100))
    scenarios = {"scenario.mix.casemix.milder": "on", "scenario.none.stays.p_icu": 0}
    rows = bedcast.rows("forecast", settings=QUICK | scenarios)
    assert set(bedcast.sql("SELECT stay_model FROM runs")) == {("multistate",)}
    last = {row["scenario"]: float(row["mean"]) for row in rows if row["unit"] == "icu"}
    assert last["none"] < last["baseline"] / 4
    assert "other model" not in bedcast.run("compare", "--scenario=none").stdout


@pytest.mark.parametrize(
    ("config", "beds"),
    [
        ("[beds]\nicu = 30\n" + GROUP, {"baseline": 60}),
        ("[beds]\nicu = 30\n" + GROUP + "beds.icu = 30\n", {"baseline": 30}),
        (GROUP + "beds.icu = 50\n[scenario cut]\nbeds.icu = 40\n", {"baseline": 50, "cut": 50}),
    ],
)
def test_a_group_has_its_own_beds_or_else_the_sum(bedcast, config, beds):
    bedcast.ingest(daily_export(SITES, 100))
    options = ["--site=G", "--config", bedcast.write("c.ini", config)]
    done = bedcast.run("forecast", *options, settings=QUICK)
    assert ("keeps its own" in done.stderr) == ("cut" in beds)
    stored = bedcast.sql("SELECT scenario, beds FROM forecast_risks WHERE unit = 'icu'")
    assert set(stored) == set(beds.items())
    assert f"{beds['baseline']} beds" in bedcast.run("rerun", 1).stdout


def test_a_group_refuses_what_only_its_sites_can_heed(bedcast):
    bedcast.ingest(daily_export(SITES, 100))
    config = bedcast.write("c.ini", GROUP + "arrivals.factor = 3\n")
    done = bedcast.run("forecast", "--site=G", "--config", config, settings=QUICK, status=2)
    assert "`arrivals.factor = 3` cannot be set for a group" in done.stderr


def test_expected_patients_whose_mix_is_lost_are_pointed_out(bedcast):
    bedcast.ingest(stays_export(ONE, 100))
    bedcast.write("plan.csv", f"admitted,icu_admitted\n{iso(101)},{iso(101)}\n")
    settings = {**QUICK, "arrivals.model": "file", "arrivals.file": "plan.csv"}
    for model in ("parametric", "multistate"):
        done = bedcast.run("forecast", settings={**settings, "stays.model": model})
        assert ("only the admissions are used" in done.stderr) == (model == "parametric")


@pytest.mark.parametrize("first", [99, 104])
def test_a_file_of_arrivals_has_no_unspoken_zeros(bedcast, first):
    bedcast.ingest(daily_export(ONE, 100))
    bedcast.write("plan.csv", f"date,admissions\n{iso(first)},40\n{iso(108)},60\n")
    settings = {**QUICK, "arrivals.model": "file", "arrivals.file": "plan.csv"}
    bedcast.run("forecast", settings=settings)
    query = "SELECT mean FROM forecast_measures WHERE measure = 'admissions' AND days_ahead = 7"
    assert bedcast.sql(query) == [(pytest.approx(7 * 40, abs=4),)]


def test_a_constant_rate_as_recorded_holds_a_steady_census(bedcast):
    """Only two admissions in three are recorded."""
    stays = simulate(lambda _: 45, 300, seed=5)
    header, *lines = daily_export({"a": stays}, 299, ("ward", "icu", "admissions")).splitlines()
    days = [line.rsplit(",", 1) for line in lines]
    bedcast.ingest("\n".join([header, *(f"{head},{round(int(n) * 2 / 3)}" for head, n in days)]))
    usual = sum(int(head.split(",")[2]) for head, _ in days[200:]) / 100
    settings = {**QUICK, "arrivals.model": "constant", "arrivals.rate": 30}
    ward = column(bedcast.rows("forecast", settings=settings), "ward")
    assert ward[28] == pytest.approx(usual, rel=0.08)


def test_a_curve_that_is_replaced_leaves_the_trends_own_bands(bedcast):
    counts = [round(20 * 1.12 ** max(day - 60, 0)) for day in range(100)]
    lines = [f"{iso(day)},{count},{7 * count},{count}" for day, count in enumerate(counts)]
    bedcast.ingest("\n".join(["date,admissions,ward,icu", *lines]))
    curve, trend = ({**QUICK, "arrivals.model": model} for model in ("gompertz", "trend"))
    assert "trend is used instead" in bedcast.run("forecast", settings=curve).stderr
    assert bedcast.rows("forecast", settings=curve) == bedcast.rows("forecast", settings=trend)


def test_branch_shares_do_not_invent_a_ward_for_an_icu(bedcast):
    bedcast.ingest(daily_export(ONE, 100, ("icu",)))
    shares = {**QUICK, "stays.p_icu": 0.25, "stays.p_step_down": 0.6}
    assert "stays.p_step_down is not used" in bedcast.run("forecast", settings=shares).stderr
    assert bedcast.rows("forecast", settings=shares) == bedcast.rows("forecast", settings=QUICK)


def test_a_unit_that_is_not_in_the_data_has_no_risk_peak_or_resource(bedcast):
    bedcast.ingest(daily_export(ONE, 100, ("hospitalized",)))
    settings = {**QUICK, "beds.icu": 10, "resources.ventilators": "0.7 per icu"}
    assert "ventilators is left out" in bedcast.run("forecast", settings=settings).stderr
    assert bedcast.sql("SELECT unit FROM forecast_peaks") == [("ward",), ("total",)]
    assert bedcast.sql("SELECT count(p_over_by) FROM forecast_risks") == [(0,)]
    assert bedcast.sql("SELECT count(*) FROM forecast_resources") == [(0,)]
    bedcast.run("export", "--layout=peaks", "--out=peaks.csv")
    assert ",icu," not in (bedcast.folder / "peaks.csv").read_text()


def test_predict_does_not_extrapolate_to_a_start_that_nobody_had(bedcast):
    """The generator's patients reach the ICU only after days on the ward."""
    bedcast.run("generate", "--patients=6000", "--out=stays.csv")
    bedcast.run("ingest", "stays.csv")
    patient = ["predict", "--age=45", "--sex=female", "--severity=critical", "--bootstrap=0"]
    assert "hardly anybody in the data (0) began in the ICU" in bedcast.run(*patient).stderr
    figures = {row["measure"]: float(row["value"]) for row in bedcast.rows(*patient)}
    [(stay,)] = bedcast.sql(
        "SELECT avg(julianday(icu_ended) - julianday(icu_started)) FROM patient_records"
    )
    assert figures["p_death"] < 0.95
    assert figures["icu_days_p10"] < stay < figures["icu_days_p90"]
