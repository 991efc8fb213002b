"""What a release promises, as files in tests/fixtures/VERSION, and the script that pins them:

    BEDCAST=path/of/the/release python3 tests/e2e/release.py

database.sqlite.gz is a database of synthetic patients that the release wrote, with a row in every
table. interface.txt has a line for each name that a program may rely on. Neither changes again.
"""

import csv
import gzip
import hashlib
import json
import re
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from conftest import ROOT, Bedcast
from daemons import QUICK, Daemon, set_clock

FIXTURES = ROOT / "tests" / "fixtures"
NOW = "2021-01-21 12:00"
CONFIG = """
[forecast]
replications = 100
horizon = 7
[beds]
ward = 40
icu = 6
[resources]
nurses = 1 per 2 icu
[scenario surge]
arrivals.factor = 1.5
beds.limit = on
[group Region]
group.sites = North, South
[source totals*]
input.cumulative = cases
"""

# The tables and views that the manual offers for queries. The others are packed, and may change.
DOCUMENTED = [
    "forecasts", "latest_forecast", "forecast_risks", "forecast_peaks", "forecast_percentiles",
    "forecast_measures", "forecast_resources", "forecast_parameters", "forecast_warnings",
    "forecast_scores", "runs", "latest_runs", "sites", "daily_counts", "exports", "rows_set_aside",
    "rows_mended", "patient_records", "rounds", "errors", "publication", "public_copy",
]

PATIENT = "predict --site North --age 70 --sex male --paths 100 --bootstrap 2"
EXPORT_LAYOUTS = [
    "long", "wide", "hub", "peaks", "risks", "percentiles", "measures", "resources", "parameters",
    "warnings", "runs",
]
# Each is surveyed as CSV and as JSON.
TABLES = [
    "runs",
    "runs --run {run}",
    "compare",
    "status",
    "forecast --site North",
    "fit --site North",
    "curves --site South",
    "backtest --site South --from 2021-01-05 --to 2021-01-05",
    "validate --site North --folds 2 --repeats 1",
    PATIENT,
    PATIENT + " --by-day",
    "hazards --site North",
    "ingest --dry-run late.csv",
    "prune --older-than 30 --dry-run",
    "forget --site South",
]
CSV_FILES = [
    *(f"export --layout {layout} --out" for layout in EXPORT_LAYOUTS),
    "backtest --site South --from 2021-01-05 --to 2021-01-05 --out",
    "hazards --site North --design",
    "hazards --site North --baseline",
]
SAME_BYTES = [
    "generate --patients 300",
    "generate --patients 300 --layout transfers --as-of 2021-01-10 --site A --site B",
    "generate --rate 2 --wave 2024-01-15:10:90 --layout daily --seed 2",
    "generate --patients 300 --layout paper --model b --set generate.durations=weibull",
]
REQUESTS = [
    ("forecast", {"site": "South", "as_of": "2021-01-19", "scenario": "x", "set": {}}),
    ("forecast", {"site": "South", "set": {"arrivals.factor": "2"}, "format": "csv"}),
    ("status", {}),
    ("runs", {"site": "South", "scenario": "x", "limit": 1}),
    ("runs", {"run_id": "{run}"}),
    ("runs", {"format": "table"}),
    ("cancel", {"all": True}),
    ("rescan", {}),
]


def restore(release, bedcast):
    """Gives the program that release's database and its settings, on the day it was written."""
    bedcast.db.write_bytes(gzip.decompress((release / "database.sqlite.gz").read_bytes()))
    configure(bedcast, NOW)


def configure(bedcast, moment):
    bedcast.env |= {"BEDCAST_CONFIG": str(bedcast.write("bedcast.ini", CONFIG)), "TZ": "UTC"}
    set_clock(bedcast, moment)


def columns_of(bedcast, table):
    return [name for (name,) in bedcast.sql("SELECT name FROM pragma_table_info(?)", table)]


def numbered(what, columns):
    """A column keeps its place, so new ones go at the end."""
    return {f"{what}: {place} {name}" for place, name in enumerate(columns, 1)}


def members(value, path=""):
    """The path of every member of a JSON value, such as .sites[].state."""
    if isinstance(value, list):
        return {found for item in value for found in members(item, path + "[]")}
    if isinstance(value, dict):
        paths = {f"{path}.{name}": item for name, item in value.items()}
        return set(paths).union(*(members(item, inner) for inner, item in paths.items()))
    return set()


def survey_commands(bedcast):
    for command in re.findall(r"^  ([a-z]+)  ", bedcast.run("--help").stdout, re.MULTILINE):
        yield f"command {command}"
        text = bedcast.run(command, "--help").stdout
        for flag, value in re.findall(r"^  (--[a-z-]+)( [A-Z])?", text, re.MULTILINE):
            yield f"flag {command} {flag}{' VALUE' if value else ''}"


def survey_settings(bedcast):
    section, comment = None, ""
    for line in bedcast.run("settings").stdout.splitlines():
        if found := re.fullmatch(r"\[(\w+)\]", line):
            section = found[1]
        elif found := re.match(r"#(\w+) *=", line):
            yield f"setting {section}.{found[1]}"
            choices = re.search(r"One of: (.*)\.$", comment)
            for choice in choices[1].split(", ") if choices else []:
                yield f"setting {section}.{found[1]} = {choice}"
        comment = comment + line[1:] if line.startswith("# ") else ""


def survey_output(bedcast):
    [(run,)] = bedcast.sql("SELECT run_id FROM latest_runs WHERE site = 'North'")
    bedcast.write("late.csv", "site,date,ward,icu\nWest,2021-01-20,5,1\n")
    for command in TABLES:
        words = command.format(run=run).split()
        as_csv, as_json = (
            bedcast.run(*words, "--format", form, status=None).stdout for form in ("csv", "json")
        )
        yield from numbered(f"csv {command}", next(csv.reader(as_csv.splitlines()), []))
        yield from (f"json {command}: {path}" for path in members(json.loads(as_json or "null")))
    for command in CSV_FILES:
        bedcast.run(*command.split(), "out.csv")
        with open(bedcast.folder / "out.csv", encoding="utf-8-sig") as file:
            yield from numbered(f"file {command}", next(csv.reader(file)))
    exported = json.loads(bedcast.run("export", "--format=json", "--out=-").stdout)
    yield from (f"json export: {path}" for path in members(exported))
    for command in SAME_BYTES:
        digest = hashlib.sha256(bedcast.run(*command.split()).stdout.encode()).hexdigest()
        yield f"bytes {command}: {digest[:16]}"


def survey_sql(bedcast):
    bedcast.run("backup", "--out", "copy.db")  # opens the database, and so migrates it
    for table in DOCUMENTED:
        yield from numbered(f"sql {table}", columns_of(bedcast, table))


def survey_socket(daemon):
    [(run,)] = daemon.bedcast.sql("SELECT run_id FROM latest_runs WHERE site = 'North'")
    daemon.start()
    for method, params in REQUESTS:
        filled = {name: run if value == "{run}" else value for name, value in params.items()}
        request = f"socket {method}({', '.join(params)})"
        yield from (f"{request}: {path}" for path in members(daemon.call(method, **filled)))
    daemon.stop()


def survey(daemon, part):
    """The names that the program has now, of one part of the interface, on a restored database."""
    return set(survey_socket(daemon) if part == "socket" else SURVEYS[part](daemon.bedcast))


SURVEYS = {
    "commands": survey_commands,
    "settings": survey_settings,
    "output": survey_output,
    "sql": survey_sql,
}
PARTS = [*SURVEYS, "socket"]


def pinned(release):
    """The lines of interface.txt, by part."""
    sections = re.split(r"^\[(\w+)\]\n", (release / "interface.txt").read_text(), flags=re.M)
    names, bodies = sections[1::2], sections[2::2]
    return {name: set(body.splitlines()) for name, body in zip(names, bodies, strict=True)}


def patients(bedcast, as_of):
    """North's export, with a row that cannot be used and one that needs mending."""
    generate = ["generate", "--patients=250", "--from=2020-12-01", "--site=North"]
    rows = bedcast.run(*generate, f"--as-of={as_of}").stdout
    return rows + "x-1,soon,,,,,60,male,North\nx-2,2020-12-20,,,2020-12-24,died,600,male,North\n"


def counts(bedcast, as_of):
    generate = ["generate", "--patients=400", "--from=2020-12-01", "--site=South", "--seed=2"]
    return bedcast.run(*generate, "--layout=daily", f"--as-of={as_of}").stdout


def live_a_while(daemon):
    """Some weeks of a small service: revised exports, nightly rounds, a rejection and a pruning."""
    bedcast = daemon.bedcast
    for night in ("2020-12-28", "2020-12-30"):
        configure(bedcast, f"{night} 23:00")
        bedcast.ingest(patients(bedcast, night), name=f"north-{night}.csv")
    configure(bedcast, "2021-01-14 12:00")
    bedcast.ingest(patients(bedcast, "2021-01-13"), name="north-2021-01-13.csv")
    bedcast.ingest(counts(bedcast, "2021-01-13"), name="south-2021-01-13.csv")
    totals = "site,date,cases\nSouth,2021-01-12,40\nSouth,2021-01-13,75\n"
    bedcast.ingest(totals, name="totals.csv")
    bedcast.run("forecast")
    bedcast.run("prune", "--older-than=10")

    configure(bedcast, NOW)
    bedcast.ingest(counts(bedcast, "2021-01-20"), name="south-2021-01-20.csv")
    daemon.start(settings={"daemon.after_ingest": "on", **QUICK})
    daemon.feed("notes.csv", "not an export\n")
    daemon.feed("north-2021-01-20.csv", patients(bedcast, "2021-01-20"))
    daemon.wait_for(lambda: bedcast.sql("SELECT 1 FROM rounds"))
    daemon.wait_for_publication()
    daemon.stop()
    with closing(sqlite3.connect(bedcast.db)) as db:
        db.execute("VACUUM")


def pin(folder):
    first = Daemon(Bedcast(folder / "first"))
    release = FIXTURES / first.bedcast.run("--version").stdout.split()[1]
    release.mkdir()
    live_a_while(first)
    packed = gzip.compress(first.bedcast.db.read_bytes(), mtime=0)
    (release / "database.sqlite.gz").write_bytes(packed)
    with open(release / "interface.txt", "w") as out:
        for part in PARTS:
            daemon = Daemon(Bedcast(folder / part))
            restore(release, daemon.bedcast)
            print(f"[{part}]", *sorted(survey(daemon, part)), sep="\n", file=out)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        pin(Path(scratch))
