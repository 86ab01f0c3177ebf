"""A known team, laid out at random."""

import csv
import io
import random
from datetime import date, timedelta
from typing import NamedTuple

from mms.reading.ranges import Area

NAMES = [
    "Orla",
    "Piet Moss",
    "Quin",
    "May",
    "June",
    "A",
    "Driver 1",
    "Vane, Rhea",
    "Zoë",
    "Sam",
    "Thu",
    "李明",
    "O'Neil",
]
# For free and for away.
MARKS = [
    ("yes", "no"), ("OK", ""), ("", "leave"), ("x", ""), ("", "x"), ("1", "0"), ("0", "1"), ("TRUE", "FALSE"),
    ("kyllä", "ei"), ("✓", "✗"), ("in", "out of town"), ("Y", "N"),
]  # fmt: skip
HEADERS = [
    ["%Y-%m-%d"], ["%d.%m.%Y"], ["%m/%d/%Y"], ["%a %d %b %Y"], ["%A"], ["%a", "%Y-%m-%d"], ["%Y-%m-%d", "%A"],
    ["%B %Y", "%a %d"], ["%B %Y", "%d"], ["%B %Y", "%a", "%d"], ["Can you? [%d %B %Y]"],
]  # fmt: skip
TITLES = [
    "Ward 3",
    "Availability, spring",
    "Updated 2027-02-10",
    "Please fill in by Friday!",
    "https://example.org/poll",
]
TALLIES = ["Total", "Count", "Antall", "Heads free", "Yhteensä", "Σ", ""]
NOTES = ["x = see the key", "Ring the office if you are ill", "Note: swaps need a week's notice"]
ABOUT_PEOPLE = {
    "Phone": lambda draw: f"0{draw.randrange(10**8, 10**9)}",
    "Base": lambda draw: draw.choice(["North", "South"]),
    "Arrives": lambda draw: draw.choice(["7:00", "8:30"]),
    "Years here": lambda draw: str(draw.randrange(2, 30)),
    "Comment": lambda draw: draw.choice(["", "", "back on Monday", "ask me first"]),
    "Badge": lambda draw: f"B-{draw.randrange(999)}",
}
ABOUT_DAYS = {
    "Notes": lambda draw: draw.choice(["", "", "audit", "staff party"]),
    "What is on": lambda draw: draw.choice(["", "the fair", "stock count", "an open day"]),
    "Visitors expected": lambda draw: str(draw.randrange(20, 900)),
}


class Laid(NamedTuple):
    content: bytes
    picture: dict[str, str]
    days: list[date] | None  # None if they are only weekdays
    marks: dict[str, object]
    pointing: dict[str, str]


def laid_out(seed):
    draw = random.Random(seed)
    names, header, (free, away) = draw.sample(NAMES, draw.randint(2, 6)), draw.choice(HEADERS), draw.choice(MARKS)
    first = date(2027, draw.randint(1, 11), draw.randint(13, 27))
    days = [first + timedelta(step) for step in range(draw.randint(3, 7 if header == ["%A"] else 16))]
    can = [[draw.random() < 0.7 for _ in days] for _ in names]
    can[0][:2], can[1][:2] = [True, False], [False, True]

    before, after = ([*draw.sample(sorted(ABOUT_PEOPLE), draw.choice([0, 0, 1, 2]))] for _ in range(2))
    after = [heading for heading in after if heading not in before]
    tally = draw.choice(TALLIES) if draw.random() < 0.3 else None
    rows = []
    for line, form in enumerate(header):
        cells = [day.strftime(form) for day in days]
        if form == "%B %Y":  # as merged cells are saved
            cells = [cell if cell not in cells[:index] else "" for index, cell in enumerate(cells)]
        side = [*before, draw.choice(["", "Name", "Who"]), *cells, *after, *([] if tally is None else [tally])]
        rows.append(side if line == len(header) - 1 else [""] * (len(before) + 1) + cells)
    for name, own in zip(names, can, strict=True):
        left, right = ([ABOUT_PEOPLE[heading](draw) for heading in side] for side in (before, after))
        rows.append(
            [*left, name, *(free if each else away for each in own), *right, *[str(sum(own))] * (tally is not None)]
        )
    margin = [""] * len(before)
    if draw.random() < 0.3:
        rows.append([*margin, draw.choice(TALLIES), *(str(sum(own)) for own in zip(*can, strict=True))])
    if draw.random() < 0.3:
        heading = draw.choice(sorted(ABOUT_DAYS))
        rows.append([*margin, heading, *(ABOUT_DAYS[heading](draw) for _ in days)])

    people = range(len(header), len(header) + len(names)), range(len(before), len(before) + 1)
    jobs = range(len(header)), range(len(before) + 1, len(before) + 1 + len(days))
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    if draw.random() < 0.5:
        rows, people, jobs = [list(column) for column in zip(*rows, strict=True)], people[::-1], jobs[::-1]
    titles = [[title] for title in draw.sample(TITLES, draw.choice([0, 0, 1, 2]))] + [[]] * draw.randint(0, 1)
    notes = [[], *([note] for note in draw.sample(NOTES, draw.choice([0, 0, 1])))]
    indent, out = draw.choice([0, 0, 0, 1]), io.StringIO()
    csv.writer(out, delimiter=draw.choice(",;\t")).writerows([""] * indent + row for row in titles + rows + notes)

    def cells(rows, columns):
        top = len(titles) + 1
        return str(Area(range(rows.start + top, rows.stop + top), range(columns.start + indent, columns.stop + indent)))

    return Laid(
        out.getvalue().encode(),
        {name: " ".join("1" if each else "x" for each in own) for name, own in zip(names, can, strict=True)},
        None if header == ["%A"] else days,
        {free: -1, away: "unavailable"},
        {"people_at": cells(*people), "jobs_at": cells(*jobs)},
    )
