"""Units, streams and room, through the socket and in `status`."""

import json

import pytest
from daemons import QUICK, daily, set_clock
from general import General

pytest_plugins = ["daemons"]


@pytest.fixture
def hospital(daemon, bedcast):
    made = General(bedcast, "--beds=60", "--units=4", "--from=2020-11-01", "--as-of=2021-03-01")
    made.ingest("transfers", "bookings")
    return made


def test_the_client_prints_what_the_command_prints(daemon, bedcast, hospital):
    daemon.start()
    room = ["room", "--risk=0.2", "--set=arrivals.factor=1.1"]
    for command in (["forecast", "--by=unit"], ["forecast", "--by=stream"], room):
        remote = bedcast.rows(*command, "--socket", daemon.socket)
        assert remote and remote == bedcast.rows(*command, settings=QUICK)
    assert {row["unit"] for row in daemon.call("room")["room"]} <= set(hospital.units())
    assert bedcast.sql("SELECT count(*) FROM runs") == [(4,)]
    assert "stream" in daemon.refusal("forecast", by="floor")["message"]


def test_status_knows_the_units_the_streams_and_the_booking_list(daemon, bedcast, hospital):
    bedcast.run("forecast", settings=QUICK)
    (site,) = json.loads(bedcast.run("status", "--format=json").stdout)["sites"]
    assert sorted(site["units"]) == sorted(hospital.units())
    assert set(site["streams"]) == {row["stream"] for row in hospital.rows("transfers")}
    assert "4 units; streams " in bedcast.run("status").stdout
    assert "WARNING" not in bedcast.run("status").stdout

    set_clock(bedcast, "2021-03-11 12:00")
    later = ("--beds=60", "--units=4", "--from=2020-11-01", "--as-of=2021-03-10")
    General(bedcast, *later, name="later").ingest("transfers")
    warning = f"the booking list is from {site['bookings_listed_on']}"
    assert warning in bedcast.run("status", status=None).stdout


def test_a_site_without_them_has_none(daemon, bedcast):
    bedcast.ingest(daily("2021-03-01"))
    daemon.start().call("forecast")
    (site,) = daemon.call("status")["sites"]
    assert (site["units"], site["streams"], site["bookings_listed_on"]) == ([], [], None)
