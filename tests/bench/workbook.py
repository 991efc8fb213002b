"""Time and memory of ingesting a workbook of 200,000 synthetic stays, and of refusing a bomb."""

import csv
import gzip
import subprocess
import time
from datetime import date
from pathlib import Path

import openpyxl
from harness import at_most, finish, show, workspace
from ingest import best_ingest

STAYS = 200_000


def typed(cell: str) -> object:
    if cell.isdigit():
        return int(cell)
    return date.fromisoformat(cell) if cell[:4].isdigit() and cell[4:5] == "-" else cell or None


def write_workbook(text: Path, path: Path) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Stays")
    with open(text, newline="") as file:
        for row in csv.reader(file):
            sheet.append([typed(cell) for cell in row])
    book.save(path)


def main() -> None:
    with workspace() as bedcast:
        text = bedcast.folder / "stays.csv"
        bedcast.run("generate", "--layout", "stays", "--patients", STAYS, "--out", text)
        write_workbook(text, bedcast.folder / "stays.xlsx")
        (bedcast.folder / "stays.csv.gz").write_bytes(gzip.compress(text.read_bytes()))
        names = ("stays.xlsx", "stays.csv.gz", "stays.csv")
        if len({bedcast.run("ingest", "--dry-run", "--format=csv", name) for name in names}) != 1:
            raise SystemExit("the workbook, the gzipped file and the CSV give different counts")
        book, gzipped, plain = (best_ingest(bedcast, name) for name in names)
        at_most("a workbook of 200,000 stays", book.seconds, 5, "s")
        show("  of CPU", book.cpu_seconds, "s")
        at_most("  memory", book.megabytes, 200, "MB")
        show("the same as gzipped CSV", gzipped.seconds, "s")
        show("the same as CSV", plain.seconds, "s")

        (bedcast.folder / "bomb.gz").write_bytes(gzip.compress(b"\n" * (1 << 24)) * 256)
        began = time.perf_counter()
        done = subprocess.run(
            bedcast.command("ingest", "bomb.gz"),
            cwd=bedcast.folder,
            env=bedcast.env,
            capture_output=True,
            text=True,
            check=False,
        )
        if "more than the limit" not in done.stderr:
            raise SystemExit(f"the bomb was not refused for its size: {done.stderr}")
        show("refusing 4 MB of gzip that unpack to 4 GiB", time.perf_counter() - began, "s")
    finish()


if __name__ == "__main__":
    main()
