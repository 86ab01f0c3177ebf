"""The patterns that one sentence stands for, and the sentence that a list of patterns amounts to."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from mms.model.numbers import counted
from mms.model.settings.patterns import OFF, WORK, Day, Pattern, Term
from mms.model.times import SATURDAY, WEEKDAY_NAMES

Noun = Callable[[str | None], str]  # what one job of a kind is called
Worded = tuple[str, list[Pattern]]


def _never(*days: Term | Day, weekday: int | None = None) -> Pattern:
    return Pattern(tuple((day,) if isinstance(day, Term) else day for day in days), weekday)


def runs_of(term: Term, least: int = 1, most: int | None = None) -> list[Pattern]:
    """Days on which the term holds come so many together. A run at the table's edge may be shorter."""
    too_short = [_never(term.opposite, *[term] * days, term.opposite) for days in range(1, least)]
    return too_short if most is None else [*too_short, _never(*[term] * (most + 1))]


def whole_weekends() -> list[Pattern]:
    return [_never(WORK, OFF, weekday=SATURDAY), _never(OFF, WORK, weekday=SATURDAY)]


def other_work_after(kind: str) -> Pattern:
    return _never(Term(kind, True), (WORK, Term(kind, False)))


def days_off_after(kind: str, days: int) -> list[Pattern]:
    """After a run of the kind."""
    any_day: Day = ()
    last, first_without = Term(kind, True), Term(kind, False)
    return [other_work_after(kind), *(_never(last, first_without, *[any_day] * day, WORK) for day in range(days - 1))]


def not_after(first: str, second: str) -> list[Pattern]:
    return [_never(Term(first, True), Term(second, True))]


def in_sentences(patterns: Sequence[Pattern], noun: Noun) -> Iterator[Worded]:
    """Each pattern is in one sentence. Those of a sentence bind the same people, and are all soft or all hard."""
    alike: dict[object, dict[Pattern, Pattern]] = defaultdict(dict)
    for pattern in patterns:
        alike[pattern.agents, pattern.soft][replace(pattern, agents=None, soft=False)] = pattern
    for left in alike.values():
        for text, shapes in _families(left, noun):
            yield text, [left.pop(shape) for shape in shapes]


def _families(left: dict[Pattern, Pattern], noun: Noun) -> Iterator[Worded]:
    """The caller takes each family out of `left` before the next is looked for."""
    kinds = sorted({kind for shape in left for kind in shape.kinds})
    for term in (WORK, OFF, *(Term(kind, True) for kind in kinds)):
        least = 1
        while runs_of(term, least + 1)[-1] in left:
            least += 1
        too_long = (len(shape.never) for shape in left if shape.weekday is None and set(shape.never) == {(term,)})
        most = min((days - 1 for days in too_long if days > least), default=None)
        if shapes := runs_of(term, least, most):
            yield _runs_text(term, least, most, noun), shapes
    if all(shape in left for shape in whole_weekends()):
        yield "Weekends are whole: both days or neither", whole_weekends()
    for kind in kinds:
        days = 1
        while days_off_after(kind, days + 1)[-1] in left:
            days += 1
        if shapes := [shape for shape in days_off_after(kind, days) if shape in left]:
            yield f"{counted(days, 'day')} off after {noun(kind)}s", shapes
    for shape in list(left):
        yield _plain_text(shape, noun), [shape]


def _runs_text(term: Term, least: int, most: int | None, noun: Noun) -> str:
    if most is None:
        extent = f"at least {least}"
    else:
        extent = f"at most {most}" if least == 1 else f"exactly {most}" if least == most else f"{least} to {most}"
    if term == OFF:
        return f"Days off come {extent} together"
    what = "work" if term.kind is None else f"{noun(term.kind)}s"
    return f"Runs of {what} last {extent} {'day' if most == 1 else 'days'}"


def _one(thing: str) -> str:
    return f"{'an' if thing[0].lower() in 'aeiou' else 'a'} {thing}"


def _term_text(term: Term, noun: Noun) -> str:
    if term.kind is None:
        return "a working day" if term.worked else "a day off"
    return _one(noun(term.kind)) if term.worked else f"no {noun(term.kind)}"


def _plain_text(shape: Pattern, noun: Noun) -> str:
    if shape in whole_weekends():
        first, second = ("Saturday", "Sunday") if shape.never[0] == (WORK,) else ("Sunday", "Saturday")
        return f"Whoever works the {first} works the {second}"
    start = "" if shape.weekday is None else f", counting from a {WEEKDAY_NAMES[shape.weekday]}"
    if [len(day) for day in shape.never] == [1, 1] and shape.never[0][0].worked and shape.never[1][0].kind:
        (before,), (after,) = shape.never
        rule = f"No {noun(after.kind)}" if after.worked else f"Always {_one(noun(after.kind))}"
        return f"{rule} on the day after {_term_text(before, noun)}{start}"
    days = (" with ".join(_term_text(term, noun) for term in day) or "any day" for day in shape.never)
    return f"Never {', then '.join(days)}{start}"
