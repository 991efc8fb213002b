"""The files that `generate` writes: curves, layouts, nights and families."""

import csv
import io
import math
from collections import Counter
from datetime import date, timedelta

import pytest
from conftest import ROOT

LAYOUTS = ["stays", "transfers", "daily", "paper"]
# Some patients go straight to the ICU, and some straight home from it.
SKIPPED_STAGES = {
    "generate.days_r3_observation": 0,
    "generate.days_r3_nimv": "0,0,0,0,0,0,5,5,5",
    "generate.days_r2_post": 0,
    "generate.days_r3_post": "5,5,5,5,5,0,0,5,5",
}


def export(bedcast, *args, **options):
    return bedcast.run("generate", *args, **options).stdout


def parse(text):
    return list(csv.DictReader(io.StringIO(text)))


def admissions(bedcast, *args, **options):
    rows = parse(export(bedcast, "--layout=daily", *args, **options))
    return Counter({date.fromisoformat(row["date"]): int(row["admissions"]) for row in rows})


def assert_follows(counts, curve):
    """Pearson's statistic is near its mean, and nobody comes off the curve."""
    assert set(+counts) <= set(curve)
    statistic = sum((counts[day] - mean) ** 2 / mean for day, mean in curve.items())
    assert abs(statistic - len(curve)) < 4.5 * math.sqrt(2 * len(curve))


def days(first, last):
    start, end = date.fromisoformat(first), date.fromisoformat(last)
    return [start + timedelta(i) for i in range((end - start).days + 1)]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_same_seed_gives_the_same_bytes(bedcast, layout):
    first, again, other = (
        export(bedcast, "--patients=300", "--model=b", "--layout", layout, "--seed", seed)
        for seed in (7, 7, 8)
    )
    assert first == again != other


def test_the_parameter_file_is_the_default_and_settings_shows_it(bedcast):
    path = ROOT / "config" / "generator.ini"
    assert export(bedcast, "--config", path) == export(bedcast)
    listing = bedcast.run("settings").stdout
    assert all(line in listing for line in path.read_text().splitlines())


def test_waves_a_rate_and_weekdays_shape_the_admissions(bedcast):
    def bell(day, peak_day, peak, width):
        return peak * math.exp(-0.5 * ((day - peak_day).days / (width / 6)) ** 2)

    weekdays = [1.4, 1.2, 1, 1, 1, 0.8, 0.6]
    curve = {
        day: weekdays[day.weekday()]
        * (30 + bell(day, date(2023, 2, 1), 400, 60) + bell(day, date(2023, 6, 1), 150, 120))
        for day in days("2023-01-02", "2023-07-31")
    }
    counts = admissions(
        bedcast,
        *["--rate=30", "--wave=2023-02-01:400:60", "--wave=2023-06-01:150:120"],
        settings={"generate.weekdays": "14,12,10,10,10,8,6"},
    )
    assert_follows(counts, curve)


def test_a_number_of_patients_scales_the_curve(bedcast):
    period = ["--from=2022-01-01", "--to=2022-04-10"]
    counts = admissions(bedcast, "--rate=1", *period, "--patients=9000")
    assert counts.total() == 9000
    assert_follows(counts, dict.fromkeys(days("2022-01-01", "2022-04-10"), 90))


def test_a_wave_outside_the_period_is_not_dropped_silently(bedcast):
    waves = ["--wave=2022-02-01:3:30", "--wave=2024-02-01:3:30"]
    stderr = bedcast.run("generate", *waves, "--to=2022-12-31").stderr
    assert stderr.count("warning") == 1 and "wave of 2024-02-01 lies outside" in stderr


@pytest.mark.parametrize("column", ["admissions", "cases"])
def test_the_curve_follows_a_daily_file(bedcast, column):
    curve = {day: 50 + 200 * (day.day % 3) for day in days("2022-03-01", "2022-05-31")}
    del curve[date(2022, 4, 1)], curve[date(2022, 4, 2)]
    rows = "".join(f"{day},{count},North\n{day},1,South\n" for day, count in curve.items())
    bedcast.write("curve.csv", f"date,{column},site\n{rows}2022-04-02,-5,North\n")
    assert_follows(admissions(bedcast, "--curve=curve.csv", "--site=North"), curve)
    assert "2 days" in bedcast.run("generate", "--curve=curve.csv", "--site=North").stderr
    assert "--site" in bedcast.run("generate", "--curve=curve.csv", status=2).stderr


def test_an_unusable_curve_file_is_named(bedcast):
    bedcast.write("census.csv", "date,ward\n2022-03-01,4\n")
    for name, cause in ("census.csv", "no admissions or cases"), ("absent.csv", "No such file"):
        done = bedcast.run("generate", "--curve", name, status=None)
        assert done.returncode in (1, 2) and name in done.stderr and cause in done.stderr


def count_beds(paper, night, first_icu_date):
    inside = [p for p in paper if p["SevereSymDate"] <= night < p["DateOfDischarge"]]
    icu = sum(p[first_icu_date] <= night < p["PostImvNeedsDate"] for p in inside)
    return len(inside) - icu, icu


@pytest.mark.parametrize(
    ("cut", "nimv_unit", "stages"),
    [
        ([], "ward", {}),
        (["--as-of=2021-01-25"], "ward", {}),
        (["--as-of=2021-01-25"], "icu", {}),
        (["--as-of=2021-02-10"], "ward", SKIPPED_STAGES),
        ([], "icu", SKIPPED_STAGES),
    ],
)
def test_every_layout_gives_the_same_census_after_ingest(bedcast, cut, nimv_unit, stages):
    settings = {"input.nimv_unit": nimv_unit, "generate.patients": 1500, **stages}
    counts = []
    for layout in LAYOUTS:
        own = bedcast.another(layout)
        own.ingest(export(own, "--layout", layout, *cut, settings=settings), settings=settings)
        counts.append(
            own.sql(
                "SELECT date, ward, icu, hospitalized, admissions, icu_admissions, discharges,"
                " icu_discharges FROM daily_counts ORDER BY date"
            )
        )
    assert counts[0] == counts[1] == counts[2] == counts[3]

    paper = parse(export(bedcast, "--layout=paper", settings=settings))
    first_icu_date = "NIMVneedDate" if nimv_unit == "icu" else "IMVneedsDate"
    assert len(counts[0]) > 140
    for night, ward, icu, *_ in counts[0]:
        assert (ward, icu) == count_beds(paper, night, first_icu_date)


def test_an_export_as_of_a_night_shows_the_past_and_nothing_else(bedcast):
    night = "2021-01-20"
    whole = parse(export(bedcast, "--layout=paper", "--patients=3000"))
    cut = parse(export(bedcast, "--layout=paper", "--patients=3000", "--as-of", night))
    learnt_on = {
        "NIMVneedDate": ["NIMVneeds", "DaysObs"],
        "IMVneedsDate": ["IMVneeds", "DaysNIMV"],
        "PostImvNeedsDate": ["Postneeds", "DaysIMV"],
        "DateOfDischarge": ["Path", "RecoveredExitus", "DaysPostIMV", "DaysInHospital"],
    }
    for row in whole:
        for day, columns in learnt_on.items():
            if row[day] > night:
                row.update(dict.fromkeys([day, *columns], ""))
    assert cut == [row for row in whole if row["SevereSymDate"] <= night]

    for layout, end in ("stays", "discharged"), ("transfers", "end"):
        rows = parse(export(bedcast, "--layout", layout, "--patients=3000", "--as-of", night))
        assert Counter(row["outcome"] for row in rows if row["outcome"]) == {
            "died": sum(row["RecoveredExitus"] == "0" for row in cut),
            "discharged": sum(row["RecoveredExitus"] == "1" for row in cut),
        }
        assert sum(not row[end] for row in rows) == sum(not row["Path"] for row in cut) > 100


def test_nightly_exports_are_those_of_each_night_and_ingest_in_turn(bedcast):
    bedcast.run(
        "generate",
        *["--patients=800", "--nightly", "--first-night=2021-01-15", "--as-of=2021-01-24"],
        "--out=inbox",
    )
    nights = days("2021-01-15", "2021-01-24")
    files = sorted((bedcast.folder / "inbox").iterdir())
    assert [file.name for file in files] == [f"synthetic-{night}.csv" for night in nights]
    for night, file in zip(nights, files, strict=True):
        assert file.read_text() == export(bedcast, "--patients=800", "--as-of", night)
    bedcast.run("ingest", *files)
    last = parse(export(bedcast, "--patients=800", "--layout=daily", "--as-of", nights[-1]))
    assert bedcast.sql("SELECT date, ward, icu FROM daily_counts ORDER BY date") == [
        (row["date"], int(row["ward"]), int(row["icu"])) for row in last
    ]


def test_the_whole_run_of_nights_ends_with_an_empty_hospital(bedcast):
    small = ["--patients=4", "--wave=2022-05-01:1:6"]
    bedcast.run("generate", *small, "--nightly", "--out=inbox")
    first, *_, last = sorted((bedcast.folder / "inbox").iterdir())
    assert first.name == f"synthetic-{parse(last.read_text())[0]['admitted']}.csv"
    assert last.read_text() == export(bedcast, *small)


def test_a_family_starts_with_the_plain_export_and_never_repeats(bedcast):
    bedcast.run("generate", "--patients=50", "--replications=10", "--out=family.csv")
    family = [(bedcast.folder / f"family-{i:02}.csv").read_text() for i in range(1, 11)]
    assert family[0] == export(bedcast, "--patients=50")
    assert len({*family, export(bedcast, "--patients=50", "--seed=2")}) == 11


@pytest.mark.parametrize("layout", LAYOUTS)
def test_sites_have_their_own_patients_and_settings(bedcast, layout):
    odd = 'O\'Hare, "East"'
    sites = ["--site=North", f"--site={odd}"]
    settings = {"generate.patients": 200, "site.North.generate.patients": 30}
    bedcast.ingest(export(bedcast, "--layout", layout, *sites, settings=settings))
    totals = bedcast.sql("SELECT site, sum(admissions) FROM daily_counts GROUP BY site")
    assert dict(totals) == {"North": 30, odd: 200}


def test_the_plain_export_is_called_synthetic_and_can_be_forecast(bedcast):
    done = bedcast.run("generate", "--patients", 1000, "--seed", 1, "--out", "f.csv")
    assert "1000 synthetic patients" in done.stderr
    rows = parse((bedcast.folder / "f.csv").read_text())
    assert [row["patient_id"] for row in rows] == [f"synthetic-{i}" for i in range(1, 1001)]
    assert "warning" not in bedcast.run("ingest", "f.csv").stderr
    assert bedcast.rows("forecast", settings={"forecast.replications": 100})


def test_a_night_before_the_first_admission_gives_a_header_and_a_warning(bedcast):
    for layout in LAYOUTS:
        done = bedcast.run("generate", "--as-of=2020-04-10", "--layout", layout)
        assert done.stdout.count("\n") == 1 and "starts on 2020-09-01" in done.stderr


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        ("--nightly", "--out FOLDER"),
        ("--replications=3", "--out FILE"),
        ("--nightly --replications=3 --out=x", "--seed"),
        ("--first-night=2021-01-01", "--nightly"),
        ("--nightly --first-night=2021-02-01 --as-of=2021-01-01 --out=x", "--first-night"),
        ("--nightly --as-of=6202-01-01 --out=x", "too many"),
        ("--site=A --site=A", "twice"),
        ("--model=c", "basic, a, b"),
        ("--format=json", "CSV"),
        ("--rate=1000000", "at most 20000000"),
    ],
)
def test_wrong_usage_is_explained(bedcast, args, cause):
    assert cause in bedcast.run("generate", *args.split(), status=2).stderr
    assert not list(bedcast.folder.iterdir())


def test_a_full_disk_is_an_error(bedcast):
    assert "No space left" in bedcast.run("generate", "--out=/dev/full", status=1).stderr


def test_a_database_is_never_written_over(bedcast):
    bedcast.ingest(export(bedcast, "--patients=5"))
    assert "is a database" in bedcast.run("generate", "--out", bedcast.db, status=2).stderr
    assert bedcast.sql("SELECT sum(admissions) FROM daily_counts") == [(5,)]
