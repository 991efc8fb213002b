"""Hospitals with a known truth, simulated without the product, and their exports."""

import math
import random
from datetime import date, timedelta

FIRST_DAY = date(2021, 1, 4)


def iso(day):
    return (FIRST_DAY + timedelta(int(day))).isoformat()


def two_waves(day):
    return 2 + 25 * math.exp(-(((day - 35) / 14) ** 2)) + 18 * math.exp(-(((day - 110) / 16) ** 2))


def simulate(rate, days, seed, p_icu=lambda _day: 0.15):
    """Stays as (admitted, discharged, icu_admitted, icu_discharged), in days; None for no ICU."""
    rng = random.Random(seed)
    stays = []
    for day in range(days):
        time = day + rng.expovariate(rate(day))
        while time < day + 1:
            if rng.random() < p_icu(day):
                enters = time + (rng.random() > 0.3) * rng.weibullvariate(4, 1.6)
                leaves = enters + rng.lognormvariate(2.2, 0.7)
                home = leaves + (rng.random() < 0.7) * rng.weibullvariate(7, 1.3)
                stays.append((day, int(home), int(enters), int(leaves)))
            else:
                stays.append((day, int(time + rng.weibullvariate(8, 1.3)), None, None))
            time += rng.expovariate(rate(day))
    return stays


def stays_export(sites, last_day):
    """The stays of each site as they were known at the end of `last_day`."""
    lines = ["site,admitted,discharged,icu_admitted,icu_discharged,outcome"]
    for site, stays in sites.items():
        for stay in stays:
            if stay[0] <= last_day:
                dates = ["" if day is None or day > last_day else iso(day) for day in stay]
                outcome = "" if not dates[1] else "discharged" if stay[1] % 7 else "died"
                lines.append(",".join([site, *dates, outcome]))
    return "\n".join(lines) + "\n"


def census(stays, day):
    icu = sum(enters is not None and enters <= day < leaves for _, _, enters, leaves in stays)
    return {"ward": sum(stay[0] <= day < stay[1] for stay in stays) - icu, "icu": icu}


def daily_export(sites, last_day, columns=("admissions", "discharges", "ward", "icu")):
    """Cases are ten times the admissions of three days later."""
    lines = [",".join(["date", "site", *columns])]
    for site, stays in sites.items():
        moves = [[0] * (last_day + 4) for _ in range(4)]
        for stay in stays:
            for kind, day in enumerate(stay):
                if day is not None and day < last_day + 4:
                    moves[kind][day] += 1
        total = icu = 0
        for day in range(last_day + 1):
            total += moves[0][day] - moves[1][day]
            icu += moves[2][day] - moves[3][day]
            values = {
                "admissions": moves[0][day],
                "discharges": moves[1][day],
                "icu_admissions": moves[2][day],
                "icu_discharges": moves[3][day],
                "cases": 10 * moves[0][day + 3],
                "ward": total - icu,
                "icu": icu,
                "hospitalized": total,
            }
            lines.append(",".join([iso(day), site, *(str(values[name]) for name in columns)]))
    return "\n".join(lines) + "\n"


def column(rows, unit, name="p50"):
    return [float(row[name]) for row in rows if row["unit"] == unit]
