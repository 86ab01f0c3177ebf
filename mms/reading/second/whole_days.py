"""What a second sheet says of whole days, taken out of it as leave and wishes."""

from collections import defaultdict
from collections.abc import Mapping

from mms.plans.days import Days
from mms.plans.plan import RATHER_NOT, WOULD_LIKE, Person
from mms.reading.cells.days import parse_when
from mms.reading.cells.marks import Sense
from mms.reading.options import ReadOptions
from mms.reading.parts.contents import Contents
from mms.reading.parts.meanings import Meanings
from mms.reading.parts.values import ONE_CHORE, Value
from mms.reading.second.matching import Slot, slot_of

_WISHES: dict[Value, str] = {int(RATHER_NOT * ONE_CHORE): "rather_not", int(WOULD_LIKE * ONE_CHORE): "would_like"}


def take_out_days(sheet: Contents, names: Mapping[str, str], options: ReadOptions) -> list[Person]:
    """The cells that are taken become plain ones, unless the sheet has values of its own."""
    is_plain = sheet.in_words and all(
        value in (None, ONE_CHORE, *_WISHES) for row in sheet.values.rows for value in row
    )
    fields = dict(_WISHES) if is_plain else {}
    if _no_means_away(sheet, options):
        fields[None] = "away"
    entries, people = list(map(_day_or_weekday, (slot_of(job, sheet.style) for job in sheet.jobs))), []
    for column, (name, row) in enumerate(zip(sheet.values.agents, sheet.values.rows, strict=True), 1):
        said: dict[str, Days] = defaultdict(Days)
        for index, (days, value) in enumerate(zip(entries, row, strict=True)):
            is_stated = not sheet.table.only_lists or sheet.table.records[index].cells[column]
            if days and is_stated and value in fields:
                said[fields[value]] = said[fields[value]].joined(days)
                row[index] = ONE_CHORE if is_plain else value
        if said and name in names:
            people.append(
                Person(names[name], away=said["away"], rather_not=said["rather_not"], would_like=said["would_like"])
            )
    return people


def _no_means_away(sheet: Contents, options: ReadOptions) -> bool:
    """In a poll, a no is about that day's duty, and leaves the yes for the night before standing."""
    senses = Meanings(sheet.table, options).senses
    return Sense.AWAY in senses.values() or not any(word and sense is Sense.FREE for word, sense in senses.items())


def _day_or_weekday(slot: Slot) -> Days:
    """None at all for an entry about some hours or a shift."""
    if slot.start is not None or slot.shift:
        return Days()
    if slot.day is not None:
        return Days(frozenset([slot.day]))
    when = parse_when(slot.name)
    return Days(weekdays=frozenset([when.weekday])) if when.weekday is not None and when.day is None else Days()
