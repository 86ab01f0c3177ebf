"""One set of slots for everyone, where people each write their own hours or say 'all day'."""

from collections import defaultdict
from collections.abc import Container
from itertools import pairwise

from mms.reading.cells.days import When
from mms.reading.cells.lists import RULING_OUT
from mms.reading.cells.marks import CANNOT, sense_of
from mms.reading.pointing.entries import LISTED
from mms.reading.pointing.slots import Slot

Marked = dict[Slot, dict[str, str]]  # each slot's marks, by person


def fitted(marked: Marked, notices: list[str], is_second: bool) -> Marked:
    """What is said of a whole day holds for its slots. The day stays a job unless people offer those slots.

    In a second sheet a whole day gets no hours, for it is about all the jobs of that day.
    """
    slots = {slot: marks for slot, marks in marked.items() if slot != Slot(slot.day)}
    whole = {slot.day: marks for slot, marks in marked.items() if slot not in slots}
    divided = {slot.day for slot, marks in slots.items() if _are_offers(marks)}
    days = [day for day, marks in whole.items() if day not in divided or (is_second and not _are_offers(marks))]
    if days and slots and not is_second and all(slot.end for slot in slots):
        start, end = min(slot.start or 0 for slot in slots), max(slot.end or 0 for slot in slots)
        notices.append(f"A whole day was taken to last as the others' hours do: {When(start=start, end=end).hours}.")
        for slot in (Slot(day, start, end) for day in days):
            slots[slot] = _merged([whole[slot.day], slots.get(slot, {})])
        days = []
    slots = {slot: _merged([whole.get(slot.day, {}), marks]) for slot, marks in _cut(slots, whole, notices).items()}
    return {Slot(day): whole[day] for day in days} | slots


def _are_offers(marks: dict[str, str]) -> bool:
    """And not absences, or entries that may turn out to be."""
    said = set(marks.values()) - {""}
    return not said or not all(mark.startswith(LISTED) or sense_of(mark) in CANNOT for mark in said)


def _merged(covering: list[dict[str, str]]) -> dict[str, str]:
    merged: dict[str, str] = {}
    for marks in covering:
        for name, mark in marks.items():
            if name not in merged or (mark and merged[name] != RULING_OUT):
                merged[name] = mark
    return merged


def _cut(marked: Marked, whole_days: Container[str], notices: list[str]) -> Marked:
    """The day is cut wherever someone's hours start or end."""
    days = defaultdict(list)
    for slot in marked:
        days[slot.day].append(slot)
    spans = {slot: (slot.start, slot.end) for slot in marked if slot.start is not None and slot.end and not slot.shift}
    meeting = [
        (one, other)
        for slots in (days.values() if len(spans) == len(marked) else ())
        for one, other in pairwise(sorted(slots, key=spans.__getitem__))
        if spans[other][0] < spans[one][1]
    ]
    both = (
        any(mark and marked[one].get(name) == mark for name, mark in marked[other].items()) for one, other in meeting
    )
    if not meeting or 2 * sum(both) > len(meeting):  # then they were boxes to tick
        return marked
    cut: Marked = {}
    for day, slots in days.items():
        for start, end in pairwise(sorted({time for slot in slots for time in spans[slot]})):
            marks = _merged([marked[slot] for slot in slots if spans[slot][0] <= start and end <= spans[slot][1]])
            if any(marks.values()) or (marks and day in whole_days):
                cut[Slot(day, start, end)] = marks
    notices.append("People's hours overlap, so each day was cut into slots wherever someone's hours start or end.")
    return cut
