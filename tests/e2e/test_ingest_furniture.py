"""What surrounds the data in a file, and what must not leak from it."""

import pytest
from truth import iso

STAYS = f"patient_id,admitted,discharged\nA,{iso(1)},{iso(3)}\nB,{iso(2)},\n"


@pytest.mark.parametrize(
    "footer",
    [f"Printed:,{iso(9)} 06:00,", f"# C,{iso(2)},", "Rows:,2,", "2", "1. Provisional, may change"],
)
def test_a_footer_is_no_patient_and_no_fault(bedcast, footer):
    bedcast.ingest(STAYS + footer + "\n")
    assert bedcast.sql("SELECT ward FROM daily_counts") == [(1,), (2,), (1,)]
    assert bedcast.sql("SELECT kind FROM rows_set_aside") == [("not_data",)]


def test_a_days_total_is_not_added_to_its_parts(bedcast):
    rows = [f"{iso(1)},{part}" for part in ("Medical,10", "Total knee,5", "Total,15")]
    bedcast.ingest("\n".join(["date,service,ward", *rows]), settings={"input.repeated_days": "sum"})
    assert bedcast.sql("SELECT ward FROM daily_counts") == [(15,)]


def test_months_in_accented_capitals(bedcast):
    bedcast.ingest("date;ward\n30 NOV 2020;6\n1 DÉC 2020;20\n")
    assert bedcast.sql("SELECT max(date) FROM daily_counts") == [("2020-12-01",)]


@pytest.mark.parametrize("date", ["1 Brumaire 2021", "Tue Jan 12 10:00:00 UTC 2021"])
def test_last_rows_with_unreadable_dates_are_faults_and_not_footnotes(bedcast, date):
    assert "is not a date" in bedcast.ingest(f"{STAYS}C,{date},\n", status=1).stderr


def test_a_title_that_passes_for_a_header_shows_no_identifier(bedcast):
    export = "Ward,3 North,Date,\n" + STAYS.replace("A,", "MRN4481923,")
    assert "4481923" not in bedcast.ingest(export, status=1).stderr


def test_a_corrected_total_replaces_the_unit_that_it_contradicts(bedcast):
    bedcast.ingest(f"date,ward,icu\n{iso(1)},40,5\n")
    bedcast.ingest(f"date,hospitalized,icu\n{iso(1)},60,5\n")
    assert bedcast.sql("SELECT ward, icu, hospitalized FROM daily_counts") == [(55, 5, 60)]


def test_a_name_in_a_column_of_words_is_masked(bedcast):
    words = ("sent to Mary Smith", "absconded", "Gone Home")
    rows = [f"{iso(1)},{iso(2)},{word}" for word in words]
    said = bedcast.ingest("\n".join(["admitted,discharged,outcome", *rows])).stderr
    assert "Smith" not in said + str(bedcast.sql("SELECT * FROM exports, rows_mended"))
    assert "outcome.discharged = sent to *, absconded, Gone Home" in said
