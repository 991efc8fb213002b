"""The demo, and the generator's page of the manual, run as written."""

import os
import re
import subprocess

from conftest import ROOT


def shell(bedcast, *command):
    path = f"{bedcast.program.parent}{os.pathsep}{bedcast.env['PATH']}"
    env = {**bedcast.env, "BEDCAST": str(bedcast.program), "PATH": path}
    done = subprocess.run(command, cwd=bedcast.folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_demo_compares_its_forecast_with_the_truth_and_names_its_page(bedcast):
    printed = shell(bedcast, ROOT / "scripts" / "demo", "a folder")
    page = bedcast.folder.resolve() / "a folder" / "synthetic.html"
    assert printed.endswith(f"\n{page}\n")
    assert "synthetic data" in page.read_text()

    nights = bedcast.rows("generate", "--config", page.with_suffix(".ini"), "--layout=daily")
    truth = {night["date"]: night for night in nights}
    compared = re.findall(r"^(ward|icu) +(\S+) +\d+ +\d+ +\d+ to \d+ +(\d+)", printed, re.MULTILINE)
    assert len(compared) == 8
    assert all(truth[date][unit] == observed for unit, date, observed in compared)


def test_the_generators_examples_work_as_typed(bedcast):
    page = (ROOT / "docs" / "generator.md").read_text()
    blocks = re.findall(r"```sh\n(.*?)```", page, re.DOTALL)
    assert "2021-02-07" in shell(bedcast, "sh", "-ec", "".join(blocks))
    assert len(list(bedcast.folder.glob("inbox/*.csv"))) == 40
    assert len(list(bedcast.folder.glob("family-*.csv"))) == 30
