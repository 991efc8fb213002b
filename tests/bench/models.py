"""Backtests of the two models of stays, which the rule of stays.model=auto rests on."""

import statistics

from accuracy import ALONE, PUBLIC, SCORED, WEIBULL, Days, backtest, figures
from harness import Bedcast, finish, public_data, workspace

# The generator's options, the number of sites, and the days to forecast from.
SYNTHETIC: dict[str, tuple[list[str], int, dict[str, Days]]] = {
    "waves": ([], 1, {"two large waves": ("2020-09-10", "2021-02-20", 5)}),
    "small": (
        ["--rate=0.3", "--from=2021-01-01", "--to=2022-12-31"],
        3,
        {"5 beds": ("2021-02-01", "2022-11-30", 14)},
    ),
    "steady": (
        ["--rate=15", "--from=2021-01-01", "--to=2021-12-31"],
        3,
        {"steady, 15 admissions a day": ("2021-03-01", "2021-11-30", 7)},
    ),
    "new": (
        ["--rate=2", "--from=2021-01-01", "--to=2021-12-31"],
        24,
        {
            "new, about 10 finished stays": ("2021-01-14", "2021-01-20", 3),
            "new, about 30": ("2021-01-26", "2021-02-01", 3),
            "new, about 100": ("2021-03-04", "2021-03-18", 7),
        },
    ),
}


def compare(bedcast: Bedcast, label: str, name: str, days: Days) -> None:
    print(f"  {label:<34}", end="")
    for model in ("parametric", "multistate"):
        scores, _ = backtest(bedcast, name, days, settings={**ALONE, "stays.model": model})
        ratio, coverage = (
            statistics.mean(figures(scores, column, SCORED))
            for column in ("naive_ratio", "coverage")
        )
        print(f"  {model}: ratio {ratio:.2f}, coverage {coverage:.2f}", end="")
    print(flush=True)


if __name__ == "__main__":
    with workspace() as program:
        if folder := public_data():
            israel, israel_days = PUBLIC[-1][:2]
            program.run("ingest", f"--db={israel}.db", folder / f"{israel}.csv")
            compare(program, israel, israel, israel_days)
        for key, (options, site_count, spans) in SYNTHETIC.items():
            sites = [f"--site=s{i}" for i in range(site_count)]
            export = ["--layout=transfers", "--out=visits.csv"]
            program.run("generate", *options, *sites, *export, settings=WEIBULL)
            program.run("ingest", f"--db={key}.db", "visits.csv")
            for title, span in spans.items():
                compare(program, title, key, span)
    finish()
