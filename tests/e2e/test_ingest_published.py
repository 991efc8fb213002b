"""The public files, against counts made without bedcast."""

import csv
from collections import Counter
from datetime import date, timedelta

from conftest import ROOT


def read(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def ingest_published(bedcast, data, config, name):
    return bedcast.run("ingest", "--config", ROOT / "config" / config, data / "published" / name)


def assert_counts_equal(bedcast, path):
    rows = read(path)
    found = bedcast.sql(
        f"SELECT {', '.join(rows[0])} FROM daily_counts WHERE date <= ? ORDER BY date, site",
        rows[-1]["date"],
    )
    assert [["" if v is None else str(v) for v in row] for row in found] == sorted(
        list(row.values()) for row in rows
    )


def test_israeli_stays(bedcast, data):
    bedcast.run("ingest", data / "israel-stays.csv")
    assert bedcast.sql("SELECT ward, icu FROM daily_counts WHERE date = '2020-04-10'") == [
        (418, 173)
    ]


def test_israeli_transfers(bedcast, data):
    bedcast.run("ingest", data / "israel-transfers.csv")
    assert_counts_equal(bedcast, data / "israel-daily.csv")


def test_belgium(bedcast, data):
    ingest_published(bedcast, data, "belgium.ini", "COVID19BE_HOSP.csv")
    assert_counts_equal(bedcast, data / "belgium-daily.csv")
    clean = bedcast.another("clean")
    clean.run("ingest", data / "belgium-daily.csv")
    forecast = (
        "forecast",
        "--site",
        "Liège",
        "--as-of",
        "2020-05-01",
        "--set",
        "forecast.replications=200",
    )
    assert bedcast.rows(*forecast) == clean.rows(*forecast)


def test_navarre(bedcast, data):
    told = ingest_published(bedcast, data, "navarre.ini", "navarra.csv").stderr
    assert "line 15, column 'Hosp. Planta': '69*'" in told
    assert_counts_equal(bedcast, data / "navarre-daily.csv")


def test_mimic(bedcast, data):
    ingest_published(bedcast, data, "mimic.ini", "mimic-demo-transfers.csv")
    beds = Counter()
    for row in read(data / "published" / "mimic-demo-transfers.csv"):
        place = row["careunit"]
        if place in ("", "PACU", "Discharge Lounge") or place.startswith("Emergency"):
            continue
        unit = "icu" if "Care Unit" in place or "SICU" in place else "ward"
        start, end = (date.fromisoformat(row[name][:10]) for name in ("intime", "outtime"))
        beds.update((str(start + timedelta(n)), unit) for n in range((end - start).days))
    found = Counter()
    for when, ward, icu in bedcast.sql("SELECT date, ward, icu FROM daily_counts"):
        found.update({(when, "ward"): ward, (when, "icu"): icu})
    assert +found == beds and beds.total() > 1000
