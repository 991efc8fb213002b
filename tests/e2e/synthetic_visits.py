"""A synthetic transfers export with every transition, readmissions and a comorbidity.

Run as a script, it prints the export behind coxph_answers.csv.
"""

import math
import random
from datetime import date, timedelta

FIRST_DAY, DAYS = date(2021, 3, 1), 70
HEADER = "patient_id,unit,start,end,outcome,age,sex,severity,diabetes"
DIABETES_RATIO = 2.5  # for the move from the ward to the ICU


def daily_chances(place, age, severe, diabetes):
    frailty = math.exp(0.03 * (age - 60))
    to_icu = 0.02 * (1 + severe) * DIABETES_RATIO**diabetes
    return {
        "ward": {"icu": to_icu, "discharged": 0.14 / frailty**0.3, "died": 0.008 * frailty},
        "icu": {"ward": 0.1, "discharged": 0.02, "died": 0.03 * frailty},
        "discharged": {"ward": 0.005, "icu": 0.0002},
    }[place]


def next_place(draw, place, chances):
    left = draw()
    for other, chance in chances.items():
        left -= chance
        if left < 0:
            return other
    return place


def patient_rows(draw, name):
    age, sex = 25 + int(70 * draw()), "male" if draw() < 0.5 else "female"
    severity = ("moderate",) * 6 + ("severe",) * 3 + ("critical",)
    severity, diabetes = severity[int(10 * draw())], int(draw() < 0.3)
    traits = f"{age if draw() > 0.03 else ''},{sex},{severity},{diabetes}"
    place, since = "icu" if severity == "critical" else "ward", int(DAYS * draw())
    for day in range(since + 1, DAYS):
        chances = daily_chances(place, age, severity == "severe", diabetes)
        following = next_place(draw, place, chances)
        if following == place:
            continue
        if place != "discharged":
            outcome = following if following in ("discharged", "died") else ""
            start, end = (FIRST_DAY + timedelta(d) for d in (since, day))
            yield f"{name},{place},{start},{end},{outcome},{traits}"
        place, since = following, day
        if place == "died":
            return
    if place != "discharged":
        yield f"{name},{place},{FIRST_DAY + timedelta(since)},,,{traits}"


def export(patients=1500):
    draw = random.Random(1).random  # the one method whose numbers Python keeps across versions
    rows = [row for i in range(patients) for row in patient_rows(draw, f"synthetic-{i}")]
    return "\n".join([HEADER, *rows, ""])


if __name__ == "__main__":
    print(export(), end="")
