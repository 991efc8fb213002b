"""Workbooks and gzipped files give what their CSV gives, or an error that says why."""

import gzip
import struct
import subprocess
import zipfile
from datetime import date, datetime, timedelta

import pytest
from conftest import ROOT
from ingest_support import counts, everything
from workbooks import by_openpyxl, number, parts_of, row_of, zipped

pytest_plugins = ["daemons"]

HEADER = ["patient_id", "site", "admitted", "discharged", "age", "outcome"]
STAYS = [
    [
        1000 + n,
        "Liège" if n % 2 else "A & <B>",
        datetime(2024, 2, 20, 23, 59) + timedelta(n // 2),
        None if n % 5 == 0 else date(2024, 2, 23) + timedelta(n // 2),
        n + 0.125,
        None if n % 5 == 0 else "died",
    ]
    for n in range(24)
]
CSV = "".join(",".join("" if c is None else str(c) for c in r) + "\n" for r in [HEADER, *STAYS])
BOOK = by_openpyxl({"Stays": [HEADER, *STAYS]})
TITLED = [["Stays"], [], [None, "Printed:", date(2024, 3, 9)]]
TITLED += [[None, *row] for row in [HEADER, *STAYS]]
OTHER = [["date", "ward"], [date(2024, 3, 1), 5]]

FORMS = {
    "plain": BOOK,
    "from 1904": by_openpyxl({"Stays": [HEADER, *STAYS]}, from_1904=True),
    "ISO dates": by_openpyxl({"Stays": [HEADER, *STAYS]}, iso_dates=True),
    "titles": by_openpyxl({"Empty": [], "Notes": [["date", "by"], ["today", "me"]], "S": TITLED}),
    "a hidden sheet": by_openpyxl({"Stays": [HEADER, *STAYS], "Old": OTHER}, hidden=["Old"]),
    "a note beside it": by_openpyxl({"S": [HEADER, [*STAYS[0], None, "checked"], *STAYS[1:]]}),
    "gzipped": gzip.compress(BOOK),
    "gzipped text": gzip.compress(CSV.encode("utf-16")),
    "joined gzips": gzip.compress(CSV[:99].encode()) + gzip.compress(CSV[99:].encode()) + bytes(9),
}


def assert_as_csv(bedcast, text=CSV):
    plain = bedcast.another("plain")
    plain.ingest(text)
    assert everything(bedcast) == everything(plain) != ([], [])


@pytest.mark.parametrize("form", FORMS)
def test_it_gives_what_its_csv_gives(bedcast, form):
    assert "warning" not in bedcast.ingest(FORMS[form], name="export").stderr
    assert_as_csv(bedcast)


@pytest.mark.parametrize("form", ["plain", "gzipped"])
def test_through_a_pipe(bedcast, form):
    command = bedcast.command("ingest", "-")
    subprocess.run(command, input=FORMS[form], cwd=bedcast.folder, env=bedcast.env, check=True)
    assert_as_csv(bedcast)


@pytest.mark.parametrize("form", ["plain", "gzipped text"])
def test_through_the_inbox(daemon, bedcast, form):
    staged = bedcast.write("staged", FORMS[form])
    daemon.start()
    staged.rename(bedcast.folder / "inbox" / "export.xlsx")
    daemon.wait_for(lambda: daemon.kept("archive"))
    assert len(everything(bedcast)[1]) == len(STAYS)


def test_a_workbook_by_libreoffice(bedcast):
    """Both files are LibreOffice's. The sheet has a title, formulas, and dates in three formats."""
    bedcast.run("ingest", ROOT / "tests/cases/libreoffice.xlsx")
    assert_as_csv(bedcast, (ROOT / "tests/cases/libreoffice.csv").read_text())


def test_navarres_workbook(bedcast, data):
    plain = bedcast.another("plain")
    for program, name in ((bedcast, "navarra.xlsx"), (plain, "navarra.csv")):
        program.run("ingest", "--config", ROOT / "config/navarre.ini", data / "published" / name)
    assert everything(bedcast) == everything(plain)
    assert counts(bedcast, "ward", "Navarra")[-1] == 56


def test_two_sheets_that_could_be_the_export_need_a_name(bedcast):
    book = by_openpyxl({"Daily": OTHER, "Stays 2024": [HEADER, *STAYS]})
    told = bedcast.ingest(book, status=1).stderr
    assert "`input.sheet = NAME` among 'Daily', 'Stays 2024'" in told
    told = bedcast.ingest(book, settings={"input.sheet": "x"}, status=1).stderr
    assert "no sheet 'x'" in told and "'Stays 2024'" in told
    bedcast.ingest(book, settings={"input.sheet": "stays 2024"})
    assert_as_csv(bedcast)


def test_a_fault_names_the_sheets_row(bedcast):
    rows = [*TITLED, [None, 7, "Liège", "soon", None, 1, "died"]]
    bedcast.ingest(by_openpyxl({"S": rows}))
    assert bedcast.sql("SELECT line, header FROM rows_set_aside") == [(len(rows), "admitted")]


def test_a_number_is_not_read_by_the_decimal_mark_of_text(bedcast):
    rows = [["date", "ward"], [date(2024, 3, 1), "1.234"], [date(2024, 3, 2), 1.234]]
    settings = {"input.decimal_mark": "comma", "input.max_bad_share": 1}
    told = bedcast.ingest(by_openpyxl({"S": rows}), settings=settings).stderr
    assert counts(bedcast, "ward") == [1234] and "'1.234' is not a whole number" in told


def test_a_day_with_no_format_counts_from_the_workbooks_origin(bedcast):
    serial = (date(2024, 3, 1) - date(1904, 1, 1)).days
    bedcast.ingest(by_openpyxl({"S": [["date", "ward"], [serial, 5]]}, from_1904=True))
    assert bedcast.sql("SELECT date FROM daily_counts") == [("2024-03-01",)]


def test_dates_as_columns(bedcast):
    rows = [["site", date(2024, 3, 1), date(2024, 3, 2)], ["North", 41000, 41001]]
    bedcast.ingest(by_openpyxl({"S": rows}), settings={"columns.ward": "value"})
    assert counts(bedcast, "ward", "North") == [41000, 41001]


def test_cells_as_other_programs_write_them(bedcast):
    strings = "<si><r><t>No</t></r><r><t>rth_x000D_</t></r><rPh><t>x</t></rPh></si><si><t/></si>"
    north, empty = '<c t="s"><v>0</v></c>', '<c t="s"><v>1</v></c>'
    formats = [14, "[$-C0A]d\\ mmm;@", "00000", '[Red]0 "days"', "h:mm"]
    rows = [
        row_of("patient_id", "site", "admitted", "discharged", "age"),
        row_of(number(7, 3), north, number(45352, 1), number("45353.9999999999", 2), number(61, 4)),
        row_of("b", "North", number(45352.5, 5), '<c t="e"><v>#N/A</v></c>', number("6.1E1")),
        row_of("c", north, '<c s="1"><f>C2+1</f><v>45353</v></c>', number(0, 1), empty),
        row_of("d", north, number(45354), '<c t="str"><f>""</f><v/></c>', '<c r="XFD5" s="1"/>'),
    ]
    bedcast.ingest(zipped(parts_of("".join(rows), strings, formats)))
    assert [row[:2] + row[3:5] + row[8:9] for row in everything(bedcast)[1]] == [
        ("North", "00007", "2024-03-01", "2024-03-03", 61),
        ("North", "b", "2024-03-01", None, 61),
        ("North", "c", "2024-03-02", None, None),
        ("North", "d", "2024-03-03", None, None),
    ]


DAYS = row_of("date", "ward") + row_of("2024-03-01", number(5))


def with_entity(declaration):
    prologue = f"<!DOCTYPE worksheet [<!ENTITY e {declaration}>]>"
    return zipped(parts_of(DAYS + row_of("2024-03-02", "&e;"), prologue=prologue))


def with_stated_size(size):
    """The sheet is the last member, and the directory's last entry."""
    book = bytearray(zipped(parts_of(DAYS)))
    struct.pack_into("<I", book, book.rindex(b"PK\1\2") + 24, size)
    return bytes(book)


BROKEN = {
    "cut short": (lambda: BOOK[:-100], "damaged or was cut short"),
    "a changed byte": (
        lambda: zipped(parts_of(DAYS), zipfile.ZIP_STORED).replace(b"<v>5", b"<v>6"),
        "CRC error",
    ),
    "broken XML": (lambda: zipped(parts_of(DAYS + "<row>")), "mismatched tag"),
    "an entity": (lambda: with_entity('"6"'), "entities are not followed"),
    "an outside file": (lambda: with_entity('SYSTEM "six.txt"'), "entities are not followed"),
    "deep XML": (lambda: zipped(parts_of(DAYS + "<a>" * 200)), "nested too deeply"),
    "a lost string": (
        lambda: zipped(parts_of(DAYS + row_of('<c t="s"><v>3</v></c>'))),
        "line 3, column 1: this workbook is damaged",
    ),
    "a long cell": (lambda: zipped(parts_of(DAYS + row_of("x" * 70000))), "the limit is 65536"),
    "a formula never worked out": (
        lambda: by_openpyxl({"S": [["admitted", "discharged"], [date(2024, 3, 1), "=A2+3"]]}),
        "sheet 'S': line 2, column 2: a formula has no stored value",
    ),
    "too large": (lambda: with_stated_size(2 << 30), "more than the limit, which is 1 GiB"),
    "larger than it says": (lambda: with_stated_size(20), "damaged"),
    "a zip of files": (lambda: zipped({"export.csv": CSV}), "no workbook; unpack it first"),
    "OpenDocument": (lambda: zipped({"content.xml": ""}), "(.ods); save it as .xlsx or CSV"),
    "gzip cut short": (lambda: gzip.compress(CSV.encode())[:-4], "damaged or was cut short"),
    "gzip too large": (lambda: gzip.compress(b"\n" * (1 << 20)) * 2000, "200 times its own size"),
}


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_one_is_refused_with_its_cause(bedcast, fault):
    contents, cause = BROKEN[fault]
    assert cause in bedcast.ingest(contents(), status=1).stderr
