"""Quotes in free text cost no row, whether or not the program that wrote them escaped them."""

import csv
import io
import itertools

import pytest
from ingest_support import counts, day, everything

STAYS = [("A", 1, 4), ("B", 2, 5), ("C", 3, 8), ("D", 4, 6)]
CENSUS = [1, 2, 3, 3, 2, 1, 1, 0, 0]
UNESCAPED = ['"', '"Bob" is his name', '"never closed', "5'11\"", '""', '"a" and "b"', '"""', "ill"]
ESCAPED = [
    "Seen today.\nBP 120/80, HR 72, T 37.5, sats 96",
    "Seen today.\nBP 120/80\tHR 72\tT 37.5\tsats 96",
    'said "no",\n"never"',
    ", and\n\n, so on,",
    "Earlier stay:\nWard 5,2019-03-01,2019-03-02",
    '"',
    "Seen today.\nBP 120/80, HR 72, sats 96",
    "Seen today.\nBP 120/80, HR 72",
]


def table(notes, place):
    rows = [["patient_id", "admitted", "discharged"]]
    rows += [[patient, day(start), day(end)] for patient, start, end in STAYS]
    noted = zip(rows, ["note", *notes], strict=False)
    return [row[:place] + [note] + row[place:] for row, note in noted]


def joined(rows, separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def census(bedcast, text):
    days = bedcast.rows("ingest", "--dry-run", "--as-of", day(9), bedcast.write("x.csv", text))
    return [int(row["hospitalized"]) for row in days]


@pytest.mark.parametrize(
    ("separator", "place"), [(",", 0), (",", 1), ("\t", 1), ("\t", 3), (";", 2)]
)
def test_every_pair_of_unescaped_notes_keeps_its_rows(bedcast, separator, place):
    pairs = list(itertools.product(UNESCAPED, repeat=2))
    lines = [joined([table([], place)[0] + ["site"]], separator)]
    for site, pair in enumerate(pairs):
        notes = ["fall", pair[0], "fall", pair[1]] if site % 3 else ["fall", *pair, "fall"]
        lines.append(joined([row + [f"S{site}"] for row in table(notes, place)[1:]], separator))
    bedcast.ingest("".join(lines), "--as-of", day(9))
    assert [counts(bedcast, site=f"S{site}") for site in range(len(pairs))] == [CENSUS] * len(pairs)


@pytest.mark.parametrize("place", [0, 1, 3])
def test_ditto_marks_are_no_pair_of_quotes(bedcast, place):
    text = joined(table(["pain", '"', '"', "fall"], place))
    told = bedcast.ingest(text, "--as-of", day(9)).stderr
    assert counts(bedcast) == CENSUS
    assert 'line 3: a quote (") would make one cell of the rows that follow' in told


@pytest.mark.parametrize("separator", [",", "\t"])
@pytest.mark.parametrize("place", range(4))
def test_a_properly_quoted_note_is_one_cell(bedcast, separator, place):
    for notes in (ESCAPED[:4], ESCAPED[4:]):
        out = io.StringIO()
        csv.writer(out, delimiter=separator).writerows(table(notes, place))
        done = bedcast.ingest(out.getvalue(), "--as-of", day(9), "--force")
        assert counts(bedcast) == CENSUS and "warning" not in done.stderr


@pytest.mark.parametrize(
    "note",
    ['"said "no", and left"', '"6" tall, and thin"', r'"said \"no\", then"', '"a "b"\nand c, d"'],
)
def test_a_quoted_note_may_hold_unescaped_quotes(bedcast, note):
    assert census(bedcast, joined(table(["pain", note, '"x, y"', note], 1))) == CENSUS


def test_two_ditto_marks_in_one_row(bedcast):
    rows = [row + [row[2]] for row in table(["pain", '"', '"', '"'], 2)]
    rows[0][-1] = "remark"
    assert census(bedcast, joined(rows)) == CENSUS


def test_a_quote_hides_no_row_where_rows_stop_short(bedcast):
    text = f'patient_id,note,admitted,discharged\nA,",{day(1)}\n'
    text += f'B,"x, y",{day(1)}\nC,",{day(2)},{day(3)}\n'
    bedcast.ingest(text, settings={"input.short_rows": "blank"})
    assert counts(bedcast) == [2, 3, 2]


def test_lines_are_counted_through_quotes(bedcast):
    rows = table(['"one\ntwo"', '"', '"', "fall"], 1)
    rows[-1][2] = "soon"
    bedcast.ingest(joined(rows), settings={"input.max_bad_share": 1})
    assert bedcast.sql("SELECT line FROM rows_set_aside") == [(6,)]


def test_a_file_that_stops_inside_a_quote_is_refused(bedcast):
    text = joined(table(["a", "b", "c", '"cut sho'], 3)).rstrip()
    assert "probably cut short" in bedcast.ingest(text, status=1).stderr


def test_quotes_across_the_blocks_of_a_large_file(bedcast):
    notes = ['"' + "a long, long note\n" * 40 + '"', '"', '"Bob" again', '"']
    rows = [[f"{n}", day(1 + n % 5), notes[n % 4], day(7 + n % 3)] for n in range(1200)]
    header = [["patient_id", "admitted", "note", "discharged"]]
    bedcast.ingest(joined(header + rows))
    plain = bedcast.another("plain")
    plain.ingest(joined(header + [[*row[:2], "", row[3]] for row in rows]))
    assert everything(bedcast) == everything(plain)
