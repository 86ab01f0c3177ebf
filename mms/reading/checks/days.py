"""Are the jobs of one sort, and do the days run on without holes?"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import compress, pairwise

from mms.model.errors import Fault, Remedy
from mms.model.numbers import exact_text, listed
from mms.model.times import SATURDAY, day_text
from mms.reading.cells.days import DoubtfulOrderError, days_of, parse_when, weekday_of
from mms.reading.cells.headings import is_like_a_day, is_time
from mms.reading.cells.marks import Sense
from mms.reading.cells.sorts import of_other_numbers
from mms.reading.checks.doubts import SAMPLE, Checked, Doubt
from mms.reading.layouts.gaps import missing_days
from mms.reading.options import UNAVAILABLE
from mms.reading.parts.meanings import BLANK, Meanings
from mms.reading.questions import OR_POINT
from mms.reading.words import is_summary, role_of

LONGEST_NOTED = 3  # days of a hole that could be an oversight


def _names_its_jobs(checked: Checked) -> bool:
    table, job = checked.table, checked.table.column("job")
    is_headed = (
        job is not None and job < table.own_columns and table.shape == "jobs" and role_of(table.headers[job]) == "job"
    )
    return (
        job is None
        or is_headed
        or table.shape == "long"
        or bool(checked.options.jobs_at)
        or (table.only_lists and checked.is_second)
    )


def others_among_days(checked: Checked) -> Iterator[Doubt]:
    table, names = checked.table, checked.job_names[:SAMPLE]
    if _names_its_jobs(checked) or checked.options.totals == "keep" or checked.options.shape:
        return
    days = sum(is_time(name) and (parse_when(name).is_day or not parse_when(name).label) for name in names)
    odd = [
        (record, name)
        for record, name in zip(table.records, names, strict=False)
        if name and not (is_time(name) or is_summary(name) or parse_when(name).day or is_like_a_day(name))
    ]
    if odd and days > 1 and 4 * days > len(names):
        lines = checked.lines_of([record for record, _ in odd])
        remedies = [checked.leaving_out("Leave out what is no day", lines)] if lines else []
        remedies += [] if "date" in table.roles else [Remedy("They are jobs too", {"totals": "keep"})]
        cause = f"Among the days, {listed([repr(name[:40]) for _, name in odd], 4)} would be jobs too. Are they?"
        # If they have marks like the days', they may well be jobs, and no other reading may go on unasked.
        could_be = "date" not in table.roles and all(map(checked.is_known, checked.words))
        yield Doubt(Fault(cause, remedies=tuple(remedies)), of_the_whole=not could_be)


def tallies_among_days(checked: Checked) -> Iterator[Doubt]:
    table, options = checked.table, checked.options
    if (
        table.is_own_format
        or table.shape == "long"
        or options.jobs_at
        or options.totals == "keep"
        or len(checked.people) < 2
    ):
        return
    may_be_ticks = checked.are_times or (checked.are_mostly_ticks and table.shape == "agents")
    lines = dict(enumerate(zip(*checked.people.values(), strict=True)))
    odd = [index for index in of_other_numbers(lines, may_be_ticks) if not is_summary(checked.job_names[index])]
    if odd and 2 * len(odd) <= len(lines) and may_be_ticks:
        names, where = (
            listed([repr(checked.job_names[index][:40]) for index in odd], 4),
            checked.lines_of([table.records[index] for index in odd]),
        )
        remedies = [
            *[checked.leaving_out("Leave that out", where)] * bool(where),
            Remedy("They are jobs too", {"totals": "keep"}),
        ]
        yield Doubt(
            Fault(f"Under {names} stand numbers, and under the others marks. Are they jobs?", remedies=tuple(remedies)),
            True,
        )


def repeated_jobs(checked: Checked) -> Iterator[Doubt]:
    names = checked.job_names[:SAMPLE]
    if not checked.table.is_own_format and checked.table.shape != "long" and len(set(names)) < len(names):
        yield Doubt(Fault("several of the jobs would have the same name, or none"), True, is_named_later=True)


def ticks_as_values(checked: Checked) -> Iterator[Doubt]:
    """Unless a heading says that the rows are jobs or things, a 0 seldom means that one is worth nothing."""
    table = checked.table
    if table.is_own_format or table.is_calendar or table.blocks or checked.options.marks or checked.options.costs:
        return
    named = [bool(name) and not is_summary(name) for name in checked.job_names[:SAMPLE]]
    cells = {cell for own in checked.people.values() for cell in compress(own, named)}
    if (
        "1" in cells
        and cells <= {"0", "1", ""}
        and (checked.are_times or (len(checked.job_names) > 2 and not _names_its_jobs(checked)))
    ):
        meanings = {"free": (-1, UNAVAILABLE), "away": (UNAVAILABLE, -1), "worth 1": (1, 0)}
        remedies = (
            Remedy(f"1 means {word}", {"marks": {"1": one, "0": other, "": other}})
            for word, (one, other) in meanings.items()
        )
        cause = (
            f"{checked.quoted(list(checked.people))} would be the people. Does 1 mean that someone is free, or away?"
        )
        yield Doubt(Fault(f"{cause} {OR_POINT}", remedies=tuple(remedies)), True)


def grades_as_values(checked: Checked) -> Iterator[Doubt]:
    """Under times, 0, 1 and 2 are more often no, yes and gladly than values."""
    options, cells = checked.options, {cell for own in checked.people.values() for cell in own}
    if (
        checked.are_times
        and cells == {"0", "1", "2"}
        and not (checked.table.is_own_format or options.marks or options.costs or options.is_pointed)
    ):
        keen, reluctant = (exact_text(-options.burdens[sense]) for sense in (Sense.KEEN, Sense.RELUCTANT))
        meanings: dict[str, tuple[object, ...]] = {
            "Away, free and would like": (UNAVAILABLE, -1, keen),
            "Away, if need be and free": (UNAVAILABLE, reluctant, -1),
            "Free, if need be and away": (-1, reluctant, UNAVAILABLE),
            "They are values": (0, 1, 2),
        }
        remedies = tuple(
            Remedy(label, {"marks": dict(zip("012", own, strict=True))}) for label, own in meanings.items()
        )
        yield Doubt(Fault("What do 0, 1 and 2 mean?", remedies=remedies))


def days_nobody_listed(checked: Checked) -> Iterator[Doubt]:
    table = checked.table
    if not table.only_lists or checked.is_second or checked.options.gaps or not (missing := missing_days(table)):
        return
    days = listed(list(map(day_text, missing)), 4)
    marks = Meanings(table, checked.options).marks
    if any(mark.meaning is None for mark in marks.values()):
        return
    if BLANK in marks and not isinstance(marks[BLANK].meaning, Fraction) and not table.has_weekdays_too:
        table.notices.append(f"Nobody listed {days}, so there is no job then.")
        return
    remedies = [
        Remedy("Every day is a job", {"gaps": "fill"}),
        Remedy("Only the days that are listed", {"gaps": "keep"}),
    ]
    if any(weekday_of(day) >= SATURDAY for day in missing):
        remedies.insert(1, Remedy("Monday to Friday", {"gaps": "weekdays"}))
    yield Doubt(Fault(f"Nobody listed {days}. Is there work then too?", remedies=tuple(remedies)))


def holes(checked: Checked) -> Iterator[Doubt]:
    """In days that otherwise follow each other, one far from its neighbours is likely a slip."""
    table = checked.table
    if not table.is_calendar or table.only_lists or checked.options.gaps or "date" not in table.roles:
        return
    try:
        found = days_of([parse_when(cell) for cell in table.cells("date")[: 2 * SAMPLE]], table.clues)
    except DoubtfulOrderError:
        return
    days = [day for day in dict.fromkeys(found) if day is not None]
    steps = [later - earlier for earlier, later in pairwise(days)]
    for before, day, after in zip(days, days[1:], days[2:], strict=False):
        if (
            after - before == 2
            and day - before != 1
            and before + 1 not in days
            and steps.count(1) >= len(steps) / 2 - 1
        ):
            cause = f"between {day_text(before)} and {day_text(after)} stands another date. Is it meant?"
            remedy = Remedy("The dates are as written", {"gaps": "keep"})
            yield Doubt(table.fault(table.records[found.index(day)], table.column("date"), cause, remedy))
            return
    missing = [
        day
        for start, step in zip(days, steps, strict=False)
        if step <= LONGEST_NOTED + 1
        for day in range(start + 1, start + step)
    ]
    worked = {weekday_of(day) for day in days}
    if (missing := [day for day in missing if weekday_of(day) in worked]) and 2 * steps.count(1) > len(steps):
        table.notices.append(f"The days run on, but not over {listed(list(map(day_text, missing)))}.")


CHECKS = (
    others_among_days,
    tallies_among_days,
    repeated_jobs,
    ticks_as_values,
    grades_as_values,
    days_nobody_listed,
    holes,
)
