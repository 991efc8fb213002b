"""A hospital whose clerks enter admissions and discharges late, and its successive exports."""

import random

from truth import iso, simulate


def at_once(_rng, day):
    return day


def within_three_days(rng, day):
    """Of a day's events, 20% are in by its end, 40% a day later, then 70%, and then all."""
    return day + rng.choices(range(4), [2, 2, 3, 3])[0]


def not_at_weekends(_rng, day):
    """Day 0 is a Monday. What happens from Friday on is entered on Monday."""
    return day + (7 - day % 7 if day % 7 >= 4 else 0)


class LateHospital:
    def __init__(self, rate, days, seed, admissions=at_once, discharges=at_once):
        rng = random.Random(seed)
        self.stays = simulate(rate, days, seed)
        self.entered = [(admissions(rng, s[0]), discharges(rng, s[1])) for s in self.stays]

    def beds(self, day):
        """The truth."""
        return sum(stay[0] <= day < stay[1] for stay in self.stays)

    def known(self, day):
        """(number, admitted, discharged or None) of each stay that is in by the end of the day."""
        for number, (stay, entered) in enumerate(zip(self.stays, self.entered, strict=True)):
            if entered[0] <= day:
                yield number, stay[0], stay[1] if entered[1] <= day else None

    def beds_entered(self, day):
        return sum(end is None for _, _, end in self.known(day))

    def rows(self, day):
        lines = ["patient_id,admitted,discharged"]
        for number, start, end in self.known(day):
            lines.append(f"P{number},{iso(start)},{'' if end is None else iso(end)}")
        return "\n".join(lines) + "\n"

    def counts(self, day):
        entries, exits = [0] * (day + 1), [0] * (day + 1)
        for _, start, end in self.known(day):
            entries[start] += 1
            if end is not None:
                exits[end] += 1
        lines, beds = ["date,admissions,discharges,ward,icu"], 0
        for t in range(day + 1):
            beds += entries[t] - exits[t]
            lines.append(f"{iso(t)},{entries[t]},{exits[t]},{beds},0")
        return "\n".join(lines) + "\n"

    def send(self, bedcast, layout, days):
        for day in days:
            bedcast.ingest(getattr(self, layout)(day), "--as-of", iso(day))
