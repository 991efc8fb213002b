"""`status`, on the database alone."""

import json
from datetime import date, timedelta

import pytest
from daemons import QUICK, daily, set_clock


@pytest.fixture(autouse=True)
def second_of_march(bedcast):
    bedcast.env["TZ"] = "UTC"
    set_clock(bedcast, "2021-03-02 12:00")


def state(bedcast, status, **options):
    return [row["state"] for row in bedcast.rows("status", status=status, **options)]


def test_data_and_forecasts_go_stale(bedcast):
    bedcast.ingest(daily("2021-03-01"))
    assert state(bedcast, 0) == ["no forecast"]
    bedcast.run("forecast", settings=QUICK)
    report = bedcast.run("status").stdout
    assert report.startswith("OK") and "2021-03-02T12:00:00Z  export.csv" in report
    set_clock(bedcast, "2021-03-03 23:59")
    assert state(bedcast, 0) == ["ok"]
    set_clock(bedcast, "2021-03-04 00:00")
    assert state(bedcast, 1) == ["stale data"]
    assert state(bedcast, 0, settings={"site.North.daemon.stale_days": 7}) == ["ok"]
    bedcast.ingest(daily("2021-03-03"))
    bedcast.run("forecast", "--scenario", "what-if", settings=QUICK)
    assert state(bedcast, 1) == ["stale forecast"]
    bedcast.run("forecast", settings=QUICK)
    assert state(bedcast, 0) == ["ok"]


def test_a_missing_database_is_an_error_and_is_not_created(bedcast):
    assert "no database" in bedcast.run("status", status=1).stderr
    assert not bedcast.db.exists()


def test_drift_is_reported_after_weeks_of_misses_and_not_before(bedcast):
    def forecast(*days_back, rate=30):
        settings = {**QUICK, "arrivals.model": "constant", "arrivals.rate": rate}
        for back in days_back:
            as_of = date(2021, 3, 1) - timedelta(back)
            bedcast.run("forecast", "--as-of", as_of, settings=settings)
        return json.loads(bedcast.run("status", "--format", "json").stdout)["warnings"]

    bedcast.ingest(daily("2021-03-01", days=100))
    assert forecast(0, 7, 7, 7, 8, 9, 10) == []
    assert bedcast.sql("SELECT DISTINCT covered FROM forecast_scores WHERE days_ahead = 7"
                       " AND unit = 'ward'") == [(0,)]  # fmt: skip
    warning = forecast(14, 21, 60)[0]
    assert warning.startswith("North, ward: 7-day forecasts have drifted: only 0 of the last 6 ")
    assert warning.endswith("mostly too high")
    assert forecast(7, 8, 9, 10, 14, 21, rate=4) == []  # later runs of those days replace them
