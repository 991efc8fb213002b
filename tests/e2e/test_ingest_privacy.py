"""A patient's name in the wrong place reaches no log, reason file or list of sites."""

import pytest
from ingest_support import day, notes

pytest_plugins = ["daemons"]

HEADER = "site,patient_id,unit,start,end,outcome\n"
ROWS = "".join(f"North,P{n},ward,{day(1 + n % 5)},{day(7)},died\n" for n in range(30))


def row(site="North", unit="ward", outcome="died", patient="X"):
    return f'"{site}",{patient},"{unit}",{day(2)},{day(3)},"{outcome}"\n'


def misplaced(name):
    return {
        "outcome": HEADER + ROWS + row(outcome=name),
        "unit": HEADER + ROWS + row(unit=name),
        "site": HEADER + ROWS + row(site=name) + row(site=name, unit="icu"),
        "no header": f'"{name}",ward,1/3/25,\nRoe,icu,2/3/25,\n',
        "no header, no date": f'"{name}",ward,,\nRoe,icu,{day(1)},\n',
        "no header, no date further down": f'Roe,icu,{day(1)},\n"{name}",ward,,\n',
        "a foreign header": f'Nombre,Sala,Entrada\nRoe,icu,{day(1)}\n"{name}",ward,\n',
    }


@pytest.mark.parametrize("place", misplaced(""))
def test_a_command_does_not_print_it(bedcast, place):
    for name in ("John Smith", "SMITH, JOHN"):
        told = bedcast.ingest(misplaced(name)[place], "--force", status=None).stderr
        assert "smith" not in told.lower() and ("warning" in told or "error" in told)


def test_the_daemon_does_not_keep_it(daemon, bedcast):
    files = [text for name in ("John Smith", "smith") for text in misplaced(name).values()]
    files += ["Smith,John\nRoe,Jane\n", "date,ward\nsmith,5\n", f"date,ward\n{day(1)},smith\n"]
    for n, text in enumerate(files):
        daemon.drop(f"{n}.csv", text)
    daemon.start().wait_for(lambda: not any((bedcast.folder / "inbox").iterdir()))
    reasons = [path.read_text() for path in bedcast.folder.glob("rejected/*/*.reason.txt")]
    stored = [bedcast.sql(f"SELECT * FROM {v}") for v in ("sites", "rows_set_aside", "rows_mended")]
    assert len(reasons) >= 12 and all(stored)
    assert "smith" not in f"{daemon.log}{reasons}{stored}{daemon.call('status')}".lower()


def test_a_dry_run_shows_a_rare_unit_and_a_foreign_header(bedcast):
    files = misplaced("Queen Mary")
    assert "`unit.ward = Queen Mary`" in bedcast.ingest(files["unit"], "--dry-run", status=1).stderr
    assert "Nombre, Sala, Entrada" in bedcast.ingest(files["a foreign header"], status=1).stderr


def sites(bedcast):
    return [site for (site,) in bedcast.sql("SELECT site FROM sites ORDER BY 1")]


def test_a_stray_cell_is_no_site(bedcast):
    bedcast.ingest(misplaced("John Smith")["site"])
    assert sites(bedcast) == ["North"]
    assert notes(bedcast, "rows_set_aside") == [(32, "stray_site"), (33, "stray_site")]


@pytest.mark.parametrize("sign", ["a second patient", "a section", "it is stored"])
def test_a_small_site_is_one(bedcast, sign):
    text = HEADER + ROWS + row(site="Annex")
    config = bedcast.write("x.ini", "[site annex]\nbeds.ward = 2\n" if sign == "a section" else "")
    if sign == "it is stored":
        bedcast.ingest(HEADER + row(site="Annex"))
    more = row(site="Annex", patient="Y") if sign == "a second patient" else ""
    bedcast.ingest(text + more, "--config", config)
    assert sites(bedcast) == ["Annex", "North"] and not notes(bedcast, "rows_set_aside")
