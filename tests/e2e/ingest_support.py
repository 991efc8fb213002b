"""What the tests of `ingest` share."""

from datetime import date, timedelta

STAYS = "patient_id,admitted,discharged,icu_admitted,icu_discharged,outcome\n"
TRANSFERS = "patient_id,unit,start,end,outcome\n"


def day(number):
    """Day 1 is 2020-04-01. None is a blank cell."""
    return "" if number is None else str(date(2020, 3, 31) + timedelta(number))


def stay(patient, start, end=None, icu=(None, None), outcome=""):
    return f"{patient},{day(start)},{day(end)},{day(icu[0])},{day(icu[1])},{outcome}\n"


def visit(patient, unit, start, end=None, outcome=""):
    return f"{patient},{unit},{day(start)},{day(end)},{outcome}\n"


def counts(bedcast, column="hospitalized", site="default"):
    query = f"SELECT {column} FROM daily_counts WHERE site = ? ORDER BY date"
    return [value for (value,) in bedcast.sql(query, site)]


def everything(bedcast):
    """All that a forecast could depend on."""
    return (
        bedcast.sql("SELECT * FROM daily_counts"),
        bedcast.sql(
            "SELECT site, patient_id, unit, date(started), date(ended), date(icu_started),"
            " date(icu_ended), outcome, age, sex, severity FROM patient_records ORDER BY 1, 2, 4, 5"
        ),
    )


def notes(bedcast, view):
    return bedcast.sql(f"SELECT line, kind FROM {view} ORDER BY export_id, line")
