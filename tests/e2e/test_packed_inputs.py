"""A large site's inputs are also kept packed, which must change nothing but the time taken."""

import shutil

import pytest
from conftest import Bedcast
from general import General

QUICK = {"forecast.replications": 20, "forecast.horizon": 7}
SIZE = ("--units=4", "--beds=300", "--from=2024-04-01")
PACKED = "SELECT part FROM packed_inputs ORDER BY part"


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    program = Bedcast(tmp_path_factory.mktemp("large"))
    General(program, *SIZE, "--as-of=2024-12-02").ingest("transfers", "bookings", "holidays")
    assert program.sql(PACKED) == [(0,), (1,)]
    return program


@pytest.fixture
def site(bedcast, large):
    shutil.copy(large.db, bedcast.db)
    bedcast.env = dict(large.env)
    return bedcast


def findings(program):
    return program.run("fit").stdout, program.rows("forecast", "--by=unit", settings=QUICK)


def test_the_rows_give_the_same_and_are_used_if_the_bytes_are_damaged(site):
    packed = findings(site)
    site.sql("UPDATE packed_inputs SET bytes = substr(bytes, 1, 999)")
    assert findings(site) == packed


def test_the_rows_are_not_read(site):
    before = site.run("fit").stdout
    site.sql("DELETE FROM patient_rows")
    site.sql("DELETE FROM booking_rows")
    assert site.run("fit").stdout == before


def test_a_later_export_replaces_them_and_an_earlier_run_still_repeats(site):
    site.run("forecast", settings=QUICK)
    General(site, *SIZE, "--as-of=2024-12-09").ingest("bookings", "transfers")
    assert site.sql(PACKED) == [(0,), (1,)]
    site.run("rerun", 1)
    packed = findings(site)
    assert packed[1][0]["as_of"] == "2024-12-09"
    site.sql("DELETE FROM packed_inputs")
    assert findings(site) == packed


def test_forgetting_the_site_drops_them(site):
    site.run("forget", "--site=default", "--yes")
    assert site.sql(PACKED) == []
