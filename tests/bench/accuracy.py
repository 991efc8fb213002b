"""Backtests: their scores on public and on synthetic data, and how long they take."""

import csv
import io
import math
import random
import statistics
from datetime import date, timedelta
from pathlib import Path

from harness import ROOT, Bedcast, Settings, at_least, at_most, finish, public_data, workspace

Days = tuple[str, str, int]  # from, to, every
Scores = dict[tuple[str, int], dict[str, str]]

# File, days, the most mean ratio to "same as today", and the least and most coverage.
PUBLIC = [
    ("belgium-daily", ("2020-04-12", "2023-01-17", 10), 0.68, 0.86, 0.94),
    ("italy-daily", ("2020-03-23", "2022-08-10", 10), 0.54, 0.86, 0.94),
    ("navarre-daily", ("2020-04-04", "2020-05-06", 1), 0.35, 0.80, 1.0),
    ("israel-transfers", ("2020-03-20", "2020-04-15", 1), 0.55, 0.70, 1.0),
]
SCORED = [(unit, ahead) for unit in ("ward", "icu") for ahead in (7, 14)]
WEIBULL = {"generate.durations": "weibull"}
WEEKDAYS = (1.35, 1.25, 1.15, 1.1, 1, 0.6, 0.45)
ALONE = {"arrivals.share_growth": "off"}
WAVES = ["2021-03-01:{0}:110", "2021-11-15:{1}:150", "2022-07-01:{0}:90"]


def backtest(
    bedcast: Bedcast, name: str, days: Days, *args: object, settings: Settings = None
) -> tuple[Scores, float]:
    span = [f"--from={days[0]}", f"--to={days[1]}", f"--every={days[2]}"]
    options = [f"--db={name}.db", "--format=csv", *span, *args]
    cost = bedcast.measure("backtest", *options, settings=settings)
    rows = csv.DictReader(io.StringIO(cost.stdout))
    return {(row["unit"], int(row["days_ahead"])): row for row in rows}, cost.seconds


def figures(scores: Scores, column: str, cells: list[tuple[str, int]]) -> list[float]:
    return [float(scores[cell][column]) for cell in cells]


def print_scores(label: str, scores: Scores) -> None:
    ratios = figures(scores, "naive_ratio", SCORED)
    print(
        f"  {label:<34} ratio {statistics.mean(ratios):.2f} =",
        *(f"{ratio:.2f}" for ratio in ratios),
        " coverage",
        *(f"{share:.2f}" for share in figures(scores, "coverage", SCORED)),
        flush=True,
    )


def print_by_horizon(label: str, scores: Scores) -> None:
    for unit in ("ward", "icu"):
        cells = [(unit, ahead) for ahead in (1, 7, 14, 28)]
        print(
            f"  {label + ', ' + unit:<34} days 1, 7, 14, 28: coverage",
            *(f"{share:.2f}" for share in figures(scores, "coverage", cells)),
            " above P95",
            *(f"{share:.2f}" for share in figures(scores, "above_p95", cells)),
            flush=True,
        )


def print_by_phase(label: str, forecasts: Path, counts: Path) -> None:
    """The ward two weeks ahead, by how its census had moved in the week before the forecast."""
    with open(counts, encoding="utf-8") as file:
        beds = {(r["site"], r["date"]): float(r["ward"] or "nan") for r in csv.DictReader(file)}
    phases: dict[str, list[tuple[float, ...]]] = {"rising": [], "between": [], "falling": []}
    with open(forecasts, encoding="utf-8") as file:
        for row in csv.DictReader(file):
            days = [str(date.fromisoformat(row["as_of"]) + timedelta(n)) for n in (-7, 0, 14)]
            before, now, truth = (beds.get((row["site"], day), math.nan) for day in days)
            if (row["unit"], row["date"]) == ("ward", days[2]) and before >= 10 and truth > 0:
                change = now / before
                phase = "rising" if change > 1.25 else "falling" if change < 0.8 else "between"
                phases[phase].append(tuple(float(row[p]) / truth for p in ("p5", "p50", "p95")))
    for phase, bands in phases.items():
        print(
            f"  {label + ', ' + phase:<34} ward, day 14: {len(bands)} forecasts,",
            f"coverage {statistics.mean(low <= 1 <= high for low, _, high in bands):.2f},",
            f"above P95 {statistics.mean(high < 1 for _, _, high in bands):.2f},",
            f"P50 over truth {statistics.median(middle for _, middle, _ in bands):.2f}",
        )


def public(bedcast: Bedcast, data: Path) -> None:
    for name, days, most_ratio, least, most in PUBLIC:
        bedcast.run("ingest", f"--db={name}.db", data / f"{name}.csv")
        scores, seconds = backtest(bedcast, name, days, "--out=rows.csv")
        print_scores(name, scores)
        paper = f"--config={ROOT / 'config' / 'paper.ini'}"
        print_scores(f"{name}, paper.ini", backtest(bedcast, name, days, paper)[0])
        if days[2] > 1:
            print_scores(f"{name}, sites alone", backtest(bedcast, name, days, settings=ALONE)[0])
            print_by_horizon(name, scores)
            print_by_phase(name, bedcast.folder / "rows.csv", data / f"{name}.csv")
        ratio = statistics.mean(figures(scores, "naive_ratio", SCORED))
        at_most(f"{name}: mean ratio", ratio, most_ratio, "")
        at_least(f"{name}: least coverage", min(figures(scores, "coverage", SCORED)), least, "")
        at_most(f"{name}: most coverage", max(figures(scores, "coverage", SCORED)), most, "")
        if name == "belgium-daily":
            at_most("belgium-daily: 1,122 forecasts", seconds, 60, "s")
            one_site = bedcast.seconds("forecast", f"--db={name}.db", "--site=Antwerpen")
            at_most("one site's nightly forecast, three years of counts", one_site, 1, "s")

    name, days = PUBLIC[-1][:2]
    for level in "ACBD":
        settings = {"forecast.level": level, "stays.model": "parametric"}
        scores, _ = backtest(bedcast, name, days, settings=settings)
        print_scores(f"israel, parametric, level {level}", scores)


def unseen_waves(bedcast: Bedcast, data: Path) -> None:
    """Synthetic hospitals that follow 20 countries' cases. No constant was set on these."""
    with open(data / "ecdc-cases.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for country in sorted({row["site"] for row in rows}):
        days = [f"{r['date']},{max(int(r['cases']), 0)}\n" for r in rows if r["site"] == country]
        (bedcast.folder / "curve.csv").write_text("".join(["date,cases\n", *days]))
        options = ["--curve=curve.csv", "--patients=2000", "--layout=daily", "--out=one.csv"]
        bedcast.run("generate", f"--site={country}", *options, settings=WEIBULL)
        bedcast.run("ingest", "--db=unseen.db", "one.csv")
    scores, _ = backtest(bedcast, "unseen", ("2020-03-25", "2020-06-01", 4), settings=ALONE)
    print_scores("synthetic, 20 countries' curves", scores)


def synthetic(bedcast: Bedcast, label: str, rate: float, with_waves: bool) -> None:
    waves = [f"--wave={wave.format(5 * rate, 8 * rate)}" for wave in WAVES if with_waves]
    sites = [f"--site=s{i}" for i in range(8)]
    span = ["--from=2020-01-01", "--to=2022-12-31", "--as-of=2022-12-31", "--out=stays.csv"]
    bedcast.run("generate", f"--rate={rate}", *waves, *sites, *span, settings=WEIBULL)
    name = f"{rate}-{with_waves}"
    bedcast.run("ingest", f"--db={name}.db", "stays.csv")
    settings: dict[str, object] = {"forecast.replications": 400, **ALONE}
    scores, _ = backtest(bedcast, name, ("2020-10-01", "2022-12-01", 23), settings=settings)
    print_by_horizon(label, scores)
    if rate > 1 and not with_waves:
        seconds = bedcast.seconds("forecast", f"--db={name}.db", "--site=s0")
        at_most("one site's nightly forecast, three years of patient rows", seconds, 1, "s")


def general_hospital(bedcast: Bedcast) -> None:
    """No epidemic: admissions follow the week and the seasons, and wander."""
    chance = random.Random(1)
    for site in range(4):
        lines, level = ["date,admissions\n"], 0.0
        for day in range(730):
            level = 0.95 * level + chance.gauss(0, 0.01)
            rate = WEEKDAYS[day % 7] * math.exp(level + 0.1 * math.cos(day / 365 * math.tau))
            lines.append(f"{date(2018, 1, 1) + timedelta(day)},{round(1000 * rate)}\n")
        (bedcast.folder / "curve.csv").write_text("".join(lines))
        options = ["--curve=curve.csv", "--patients=25000", "--layout=daily", "--out=one.csv"]
        bedcast.run("generate", f"--site=s{site}", f"--seed={site}", *options, settings=WEIBULL)
        bedcast.run("ingest", "--db=general.db", "one.csv")
    scores, _ = backtest(bedcast, "general", ("2018-04-01", "2019-11-25", 11), settings=ALONE)
    print_scores("general hospital", scores)
    print_by_horizon("general hospital", scores)


if __name__ == "__main__":
    with workspace() as program:
        if folder := public_data():
            public(program, folder)
            unseen_waves(program, folder)
        synthetic(program, "5 beds, steady", 0.3, with_waves=False)
        synthetic(program, "500 beds, steady", 30, with_waves=False)
        synthetic(program, "5 beds, with waves", 0.3, with_waves=True)
        synthetic(program, "80 beds, with waves", 5, with_waves=True)
        general_hospital(program)
    finish()
