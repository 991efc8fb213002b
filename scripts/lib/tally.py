"""usage: tally.py MESON_LOG RESULTS_FOLDER. Prints the closing line of scripts/test."""

import json
import re
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def count_check(log: Path) -> Counter[str]:
    """Each case of each Check suite. A suite that fails outside its cases is one failure."""
    counts: Counter[str] = Counter()
    for suite in map(json.loads, log.read_text().splitlines()):
        totals = re.search(r"Checks: (\d+), Failures: (\d+), Errors: (\d+)", suite["stdout"])
        cases, failures, errors = map(int, totals.groups()) if totals else (0, 0, 0)
        counts["passed"] += cases - failures - errors
        if suite["result"] == "SKIP":
            counts["skipped"] += 1
        elif suite["result"] != "OK":
            counts["failed"] += max(failures + errors, 1)
        elif not totals:
            counts["passed"] += 1
    return counts


def count_pytest(report: Path) -> Counter[str]:
    counts: Counter[str] = Counter()
    for case in ElementTree.parse(report).iter("testcase"):
        marks = {child.tag for child in case}
        if marks & {"failure", "error"}:
            counts["failed"] += 1
        else:
            counts["skipped" if "skipped" in marks else "passed"] += 1
    return counts


def main(meson_log: Path, results: Path) -> int:
    counts: Counter[str] = Counter()
    for report, count in (meson_log, count_check), (results / "pytest.xml", count_pytest):
        found = count(report) if report.exists() else Counter()
        if not found.total():
            print(f"No tests are recorded in {report.name}.")
            found["failed"] = 1
        counts += found
    for finding in sorted(results.glob("sanitizer.*")):
        print(finding.read_text(errors="replace"))
        counts["failed"] += 1
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
