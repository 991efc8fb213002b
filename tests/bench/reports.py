"""What a night of 1,000 synthetic hospitals costs to store, to query and to publish."""

import sqlite3
import time
from contextlib import closing

from harness import at_most, finish, show, workspace
from nightly import SITES, ingest_sites

QUERIES = {
    "latest_forecast, every site": "SELECT sum(p95) FROM latest_forecast",
    "latest_forecast, one site": "SELECT * FROM latest_forecast WHERE site = 'synthetic-30-7'",
}

if __name__ == "__main__":
    with workspace() as program:
        ingest_sites(program)
        database = program.folder / "bedcast.db"
        before = database.stat().st_size
        settings = {"forecast.replications": 300, "beds.ward": 300, "beds.icu": 40}
        program.run("forecast", "--format=csv", settings=settings)
        show("a stored run", (database.stat().st_size - before) / SITES / 1e3, "kB")
        with closing(sqlite3.connect(database)) as db:
            for name, query in QUERIES.items():
                began = time.perf_counter()
                db.execute(query).fetchall()
                show(name, 1000 * (time.perf_counter() - began), "ms")
        for command, name in (("report", "page.html"), ("export", "workbook.xlsx")):
            cost = program.measure(command, f"--out={name}")
            megabytes = (program.folder / name).stat().st_size / 1e6
            show(f"{name} of 1,000 sites", cost.seconds, "s")
            at_most("memory", cost.megabytes, 500, "MB")
            if command == "report":
                at_most("size, to mail", megabytes, 10, "MB")
            else:
                show("size", megabytes, "MB")
    finish()
