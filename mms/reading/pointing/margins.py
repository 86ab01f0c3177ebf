"""What stands around the marks: when a form was sent, people's limits and skills, and the jobs' details."""

import re
from collections import defaultdict

from mms.model.errors import Fault, Remedy
from mms.model.numbers import listed
from mms.reading.cells.headings import is_like_a_day
from mms.reading.cells.lists import RULING_OUT, mark_for
from mms.reading.cells.marks import Sense, sense_of
from mms.reading.cells.numbers import is_number
from mms.reading.cells.weekdays import names_days
from mms.reading.files.rows import Row
from mms.reading.layouts.people import latest_answers, stamp_column
from mms.reading.layouts.sheet import Sheet
from mms.reading.pointing.entries import Found
from mms.reading.pointing.lists import lists_days
from mms.reading.ranges import areas, ranges_text
from mms.reading.records import Part
from mms.reading.words import folded, is_identifier, is_note, is_tally, limit_label, role_of, rule_of

_DETAILS = ("duration", "deadline", "start", "end", "penalty", "group", "pinned", "excluded", "value")
_COUNTED = re.compile(r"(number of |no\.? of )?(days|shifts|duties)( (per|a) week)?")
_TAKING_PART = re.compile(r"(is )?(in)?active|enabled?|included?|excluded?|participat\w+|on (the )?(rota|roster)|skip")
_WANTED = re.compile(r"\b(target|desired|wanted|requested|preferred|ideal|quota|contract\w*|fte)\b")


def read_margins(found: Found, sheet: Sheet, headings: list[str], one_line_each: bool) -> None:
    """`headings` has one for each place that is not used yet."""
    if (stamp := stamp_column(Row(0, headings))) is not None:
        found.is_form = True
        if one_line_each:
            _keep_latest(found, stamp, sheet.notices)
    cells, skipped, unclear = found.view.cells, [], []
    first, last = min(found.people.values()), max(entry.line for entry in found.entries)
    for place, heading in enumerate(headings):
        own = {name: cells[line][place] for name, line in found.people.items()}
        if not heading or place == stamp or not any(own.values()) or sheet.options.roles.get(heading) == "ignore":
            continue
        if (
            _TAKING_PART.fullmatch(folded(heading).rstrip("?"))
            or _WANTED.search(folded(heading))
            or _has_days(heading, own)
        ):
            unclear.append(place)
        if _is_limit(found, heading, own, sheet.notices) or (place not in unclear and _is_skill(found, heading, own)):
            found.blocks.append(found.view.block(Part.LIMITS, range(first - 1, last + 1), [place]))
        else:
            skipped.append(heading)
            unclear += [place] * (place not in unclear and _has_marks(found, heading, own))
    if skills := sorted({skill for own in found.skills.values() for skill in own}):
        sheet.notices.append(f"Read as skills: {listed(skills)}. A skill binds nobody until a rule uses it.")
    if skipped:
        sheet.notices.append(_not_used(skipped))
    if unclear:
        _ask_about(found, unclear, headings, sheet)


def _not_used(headings: list[str]) -> str:
    return f"What the sheet says under {listed([repr(heading[:40]) for heading in headings])} was not used."


def _has_days(heading: str, own: dict[str, str]) -> bool:
    cells = list(own.values())
    return (
        any(map(names_days, cells)) if mark_for(heading) == RULING_OUT else not is_note(heading) and lists_days(cells)
    )


def ask_about_what_varies(found: Found, sheet: Sheet, headings: list[str]) -> list[int]:
    """Where a person has several lines, a place in which those differ says something of the jobs."""
    lines = defaultdict(set)
    for entry in found.entries:
        lines[entry.person].add(entry.line)
    stamp = stamp_column(Row(0, headings))
    places = [
        place
        for place, heading in enumerate(headings)
        if heading and place != stamp and not (is_note(heading) or is_identifier(heading))
        if any(len(set(found.view.at(place, own))) > 1 for own in lines.values())
    ]
    if places:
        sheet.notices.append(_not_used([headings[place] for place in places]))
        _ask_about(found, places, headings, sheet)
    return places


def _keep_latest(found: Found, stamp: int, notices: list[str]) -> None:
    names = {line: name for name, line in found.people.items()} | {entry.line: entry.person for entry in found.entries}
    rows = [Row(line, [name, found.view.cells[line][stamp]]) for line, name in sorted(names.items())]
    found.people = {row.cells[0]: row.number for row in latest_answers(rows, 0, 1, notices)}
    found.entries = [entry for entry in found.entries if found.people.get(entry.person) == entry.line]


def _is_limit(found: Found, heading: str, own: dict[str, str], notices: list[str]) -> bool:
    """A bare 'Days' is each person's most, unless it counts their marks."""
    if not all(is_number(cell) for cell in own.values() if cell):
        return False
    if (counted := _COUNTED.fullmatch(folded(heading))) and not _counts_marks(found, own):
        notices.append(f"'{heading}' was read as the most that each person takes.")
        heading = f"Max {counted[2]}{counted[3] or ''}"
    if limit_label(heading):
        found.limits[heading] = own
    return heading in found.limits


def _counts_marks(found: Found, own: dict[str, str]) -> bool:
    marks: dict[str, list[str]] = {name: [] for name in own}
    for entry in found.entries:
        marks[entry.person] += [entry.mark] if entry.mark else []
    counts = [{name: len(words) for name, words in marks.items()}]
    for word in {word for words in marks.values() for word in words}:
        counts.append({name: words.count(word) for name, words in marks.items()})
    return any(all(own[name] in (str(count), count or "") for name, count in each.items()) for each in counts)


def _is_skill(found: Found, heading: str, own: dict[str, str]) -> bool:
    senses = {name: _yes_or_no(cell) for name, cell in own.items()}
    if (
        None in senses.values()
        or len(heading) > 40
        or any(test(heading) for test in (is_note, is_tally, is_identifier, is_like_a_day))
    ):
        return False
    for name in (name for name, has in senses.items() if has):
        found.skills[name] = found.skills.get(name, frozenset()) | {heading.rstrip("?").strip()}
    return True


def _has_marks(found: Found, heading: str, own: dict[str, str]) -> bool:
    """Words like those under the days, so it may be one more job."""
    words = {cell for cell in own.values() if cell and not is_number(cell)}
    return bool(words) and not is_note(heading) and words <= {entry.mark for entry in found.entries}


def _yes_or_no(cell: str) -> bool | None:
    return {"1": True, "0": False, "": False}.get(
        cell, {Sense.FREE: True, Sense.NO: False}.get(sense_of(cell) or Sense.TICK)
    )


def _ask_about(found: Found, places: list[int], headings: list[str], sheet: Sheet) -> None:
    """They may be meant to bind, and nothing says how."""
    view, names = found.view, listed([f"'{headings[place][:40]}'" for place in places])
    ignored = [*areas(sheet.options.ignore), *view.whole_places(places)]
    remedies = [Remedy(f"Go on without {names}", {"ignore": ranges_text(ignored)})]
    for place in (place for place in places if folded(headings[place]) in ("active", "enabled", "include", "included")):
        if out := {name: line for name, line in found.people.items() if _yes_or_no(view.cells[line][place]) is False}:
            both = ranges_text([*ignored, *view.whole_lines(out.values())])
            remedies.append(
                Remedy(f"And without {listed(list(out))}, marked as not {folded(headings[place])}", {"ignore": both})
            )
    cause = f"{names} would not be used, being no day, limit or skill. Is that right?"
    found.unclear += [headings[place] for place in places]
    found.doubts.append(Fault(cause, remedies=tuple(remedies)))


def read_details(found: Found, labels: dict[int, str], notices: list[str]) -> None:
    """Lines such as 'Needed' or 'Duration', among those that are not used yet."""
    jobs, skipped = {entry.place: entry for entry in found.entries}, []
    for line, label in labels.items():
        cells = found.view.cells[line]
        if (role_of(label) in _DETAILS and folded(label) not in ("day", "weekday")) or rule_of(label):
            found.details += [entry._replace(person=label, mark=cells[at], line=line) for at, entry in jobs.items()]
            found.blocks.append(found.view.block(Part.JOBS, [line], [*jobs, cells.index(label)]))
        elif label and any(cells[place] for place in jobs):
            skipped.append(f"'{label[:40]}'")
    if skipped:
        notices.append(f"Not counted among the people: {listed(skipped)}.")
