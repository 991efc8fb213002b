"""Time and memory of ingesting a million synthetic stays, and how time grows with the rows."""

import random

from harness import Bedcast, Cost, at_most, finish, show, workspace

TRIES = 3


def best_ingest(bedcast: Bedcast, name: str) -> Cost:
    costs = []
    for _ in range(TRIES):
        (bedcast.folder / "bedcast.db").unlink(missing_ok=True)
        costs.append(bedcast.measure("ingest", name))
    return min(costs, key=lambda cost: cost.seconds)


def shuffle(bedcast: Bedcast, name: str, shuffled: str) -> None:
    header, *rows = (bedcast.folder / name).read_text().splitlines(keepends=True)
    random.Random(1).shuffle(rows)
    (bedcast.folder / shuffled).write_text("".join([header, *rows]))


def main() -> None:
    with workspace() as bedcast:
        for name, patients in (("small.csv", 100_000), ("large.csv", 1_000_000)):
            bedcast.run("generate", "--layout", "stays", "--patients", patients, "--out", name)
        shuffle(bedcast, "large.csv", "shuffled.csv")
        small, shuffled, large = (
            best_ingest(bedcast, name) for name in ("small.csv", "shuffled.csv", "large.csv")
        )
        at_most("a million stays", large.seconds, 5, "s")
        show("  of CPU", large.cpu_seconds, "s")
        at_most("  memory", large.megabytes, 200, "MB")
        at_most("  against a tenth of the rows", large.seconds / small.seconds, 12, "times")
        at_most("a million stays in random order", shuffled.seconds, 5, "s")
        at_most("  memory", shuffled.megabytes, 200, "MB")

        with open(bedcast.folder / "large.csv", "a") as export:
            export.write("synthetic-0,2020-12-01,,,2020-12-05,discharged,55,male\n")
        again = bedcast.measure("ingest", "large.csv")
        at_most("the next full export, over those", again.seconds, 5, "s")
        at_most("  memory", again.megabytes, 200, "MB")
    finish()


if __name__ == "__main__":
    main()
