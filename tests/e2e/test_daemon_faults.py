"""Kills, full disks and locks lose nothing. $BEDCAST_KILLS sets how many kills there are."""

import os
import random
import resource
import sqlite3
import subprocess
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest
from daemons import QUICK, Daemon, daily, sqlite3_program

pytest_plugins = ["daemons"]

KILLS = int(os.environ.get("BEDCAST_KILLS", "6"))
NIGHTLY = {"daemon.schedule": "02:00", "forecast.replications": 500}
COUNTS = "SELECT * FROM daily_counts ORDER BY site, date"
PATIENTS = "SELECT count(*) FROM patient_rows"
LATEST = "SELECT site, as_of, date, unit, p5, p50, p95, mean FROM latest_forecast ORDER BY 1, 3, 4"
RUN_SIZES = """SELECT site, (SELECT count(*) FROM run_days WHERE run_id = runs.run_id),
    (SELECT count(*) FROM run_peaks WHERE run_id = runs.run_id),
    (SELECT count(*) FROM run_parameters WHERE run_id = runs.run_id),
    (SELECT count(*) FROM run_traces WHERE run_id = runs.run_id) FROM runs"""


def synthetic(bedcast, as_of, rate=25):
    return bedcast.run(
        *("generate", "--rate", rate, "--from", "2020-12-01", "--to", "2021-04-01"),
        *("--site", "East", "--site", "West", "--as-of", as_of),
    ).stdout


def inputs(bedcast):
    return bedcast.sql(COUNTS), bedcast.sql(PATIENTS)


def begin(bedcast, exports):
    """A daemon that has two files to take in and a night to catch up."""
    daemon = Daemon(bedcast)
    for number, contents in enumerate(exports):
        daemon.drop(f"{number}.csv", contents, modified=1000 + number)
    return daemon


def test_kills_at_random_moments(bedcast):
    exports = [synthetic(bedcast, "2021-02-20"), synthetic(bedcast, "2021-03-01")]
    whole_states = [([], [(0,)])]
    for contents in exports:
        bedcast.ingest(contents)
        whole_states.append(inputs(bedcast))
    bedcast.run("forecast", settings={**QUICK, **NIGHTLY})
    latest, whole_runs = bedcast.sql(LATEST), set(bedcast.sql(RUN_SIZES))

    chance, work_seconds, moments = random.Random(1), None, Counter()
    for trial in range(KILLS + 1):  # the first is not killed, and shows how long the work takes
        own = bedcast.another(str(trial))
        daemon = begin(own, exports)
        try:
            if work_seconds:
                daemon.start(settings=NIGHTLY)
                time.sleep(chance.uniform(0, work_seconds))
                daemon.kill()
                for database in (own.db, *daemon.published.glob("forecast.db")):
                    assert sqlite3_program(database, "PRAGMA integrity_check") == ["ok"]
                assert set(own.sql(RUN_SIZES)) <= whole_runs
                ingested = whole_states.index(inputs(own))
                assert len(daemon.kept("archive")) <= ingested
                moments[ingested, len(own.sql(RUN_SIZES)), "published up" in daemon.log] += 1

            daemon.start(settings=NIGHTLY)
            began = time.monotonic()
            daemon.wait_for(daemon.nights)
            daemon.wait_for_publication()
            work_seconds = work_seconds or time.monotonic() - began
            daemon.stop()
        finally:
            if daemon.process:
                daemon.kill()
        assert (inputs(own), own.sql(LATEST)) == (whole_states[-1], latest)
        assert (os.listdir(daemon.inbox), daemon.kept("archive")) == ([], ["0.csv", "1.csv"])
        assert len(os.listdir(daemon.published)) == 3
    print("kills by (files ingested, runs stored, published):", sorted(moments.items()))


def check_recovery(daemon, complaint, cure):
    """The export in the inbox cannot be stored until cure() is called."""
    problem = daemon.wait_for(lambda: daemon.call("status")["problems"])[0]
    assert complaint in problem
    daemon.wait_for_log(problem)
    assert (os.listdir(daemon.inbox), daemon.kept("rejected")) == (["export.csv"], [])
    assert daemon.call("status")["sites"] == []
    cure()
    daemon.wait_for(lambda: not os.listdir(daemon.inbox))
    daemon.wait_for(lambda: (status := daemon.call("status"))["ok"] and status["errors"])
    status = daemon.call("status")
    assert status["sites"] and complaint in status["errors"][0]["message"]


def test_a_locked_database(daemon, bedcast):
    daemon.start()
    with closing(sqlite3.connect(bedcast.db, isolation_level=None)) as other:
        other.execute("BEGIN EXCLUSIVE")
        daemon.drop("export.csv", daily("2021-03-01"))
        check_recovery(daemon, "locked by another program", other.rollback)


def test_a_limit_on_file_size(daemon, bedcast):
    def limit(size):
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    export = synthetic(bedcast, "2021-03-01")
    daemon.start()
    limit(len(export))  # room for its copy, but not for its rows
    daemon.drop("export.csv", export)
    check_recovery(daemon, "a quota is used up", lambda: limit(resource.RLIM_INFINITY))
    assert sqlite3_program(bedcast.db, "PRAGMA integrity_check") == ["ok"]


def test_a_full_disk(daemon, bedcast):
    (bedcast.folder / "disk").mkdir()
    mount = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=8m x disk && exec "$@"', "sh"]
    if subprocess.run([*mount, "true"], cwd=bedcast.folder, capture_output=True).returncode:
        pytest.skip("a small file system cannot be mounted here")
    export = synthetic(bedcast, "2021-03-01")
    daemon.start("--db", "disk/x.db", settings={"daemon.rejected": "rejected"}, wrapper=mount)
    disk = Path(f"/proc/{daemon.process.pid}/cwd/disk")
    space = os.statvfs(disk)
    (disk / "ballast").write_bytes(bytes(space.f_bavail * space.f_frsize - 50_000))
    daemon.drop("export.csv", export)
    check_recovery(daemon, "the disk is full", (disk / "ballast").unlink)
    assert (disk / "archive/2021-03-02/export.csv").read_text() == export
