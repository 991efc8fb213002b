"""Fixtures of the end-to-end tests, which run the built program named by $BEDCAST."""

import csv
import io
import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("BEDCAST", ROOT / "build" / "bedcast")).resolve()
DATA = Path(os.environ.get("BEDCAST_DATA", ROOT.parent / "shared" / "data"))


class Bedcast:
    """The program, run in a folder of its own on the database bedcast.db there."""

    def __init__(self, folder):
        folder.mkdir(exist_ok=True)
        self.folder = folder
        self.db = folder / "bedcast.db"
        self.program = PROGRAM
        # Empty, not absent: the program must not find an installed service's config and database.
        self.env = {**os.environ, "BEDCAST_CONFIG": ""}

    def command(self, *args, settings=None):
        pairs = [f"--set={key}={value}" for key, value in (settings or {}).items()]
        return [str(word) for word in (self.program, *args, *pairs)]

    def run(self, *args, settings=None, status=0, stdin=None):
        """Runs a command and checks its exit status, unless `status` is None."""
        done = subprocess.run(
            self.command(*args, settings=settings),
            cwd=self.folder,
            env=self.env,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
            check=False,
        )
        assert status is None or done.returncode == status, done.stderr
        return done

    def rows(self, *args, **options):
        """A command's CSV output, a dict for each row."""
        text = self.run(*args, "--format", "csv", **options).stdout
        return list(csv.DictReader(io.StringIO(text)))

    def write(self, name, contents):
        path = self.folder / name
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    def ingest(self, contents, *args, name="export.csv", **options):
        return self.run("ingest", self.write(name, contents), *args, **options)

    def sql(self, query, *values):
        with closing(sqlite3.connect(self.db)) as db, db:
            return db.execute(query, values).fetchall()

    def another(self, name):
        """The program again, with a database of its own."""
        return Bedcast(self.folder / name)


@pytest.fixture
def bedcast(tmp_path):
    return Bedcast(tmp_path)


@pytest.fixture(scope="session")
def data():
    """The folder of public data, which is not part of the project."""
    if not DATA.is_dir():
        pytest.skip("the public data is not here; set BEDCAST_DATA to its folder")
    return DATA
