"""The multistate model: its fit, how that grows with the patients, and a forecast."""

import math

from harness import Bedcast, at_most, finish, public_data, show, workspace

MULTISTATE = {"stays.model": "multistate"}
TRIES = 3


def israel(bedcast: Bedcast) -> None:
    data = public_data()
    if not data:
        return
    db = "--db=israel.db"
    bedcast.run("ingest", db, data / "israel-transfers.csv")
    fit = min(bedcast.seconds("fit", db, settings=MULTISTATE) for _ in range(TRIES))
    at_most("fit, Israel", fit, 0.5, "s")
    cost = bedcast.measure("forecast", db, "--as-of=2020-04-10", settings=MULTISTATE)
    at_most("forecast at the peak, 10,000 replications", cost.seconds, 3, "s")
    show("  of processor time", cost.cpu_seconds, "s")
    patient = ["--age=75", "--sex=male", "--severity=severe"]
    show("predict, with 200 refits", bedcast.seconds("predict", db, *patient), "s")
    show("validate, 20 splits", bedcast.seconds("validate", db), "s")


def synthetic_fit_seconds(bedcast: Bedcast, patients: int) -> float:
    """With the comorbidities as further columns, and the second wave still in its beds."""
    db, export = f"--db={patients}.db", f"{patients}.csv"
    bedcast.run("generate", f"--patients={patients}", "--layout=paper", f"--out={export}")
    bedcast.run("ingest", db, export)
    costs = [
        bedcast.measure("fit", db, "--as-of=2021-03-01", settings=MULTISTATE) for _ in range(TRIES)
    ]
    seconds = min(cost.cpu_seconds for cost in costs)
    show(f"fit, {patients:,} synthetic patients", seconds, "s", f"{costs[0].megabytes:.0f} MB")
    return seconds


def growth(bedcast: Bedcast) -> None:
    few, many = 25_000, 250_000
    before = synthetic_fit_seconds(bedcast, few)
    ratio = synthetic_fit_seconds(bedcast, many) / before
    n_log_n = many * math.log(many) / (few * math.log(few))
    at_most("ten times the patients, against n log n", ratio, round(n_log_n, 1), "times")


if __name__ == "__main__":
    with workspace() as program:
        israel(program)
        growth(program)
    finish()
