"""Whether a slot's time agrees with its neighbours'. After 11:00–12:00, 1:00–2:00 is hardly in the night."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

from mms.model.errors import Fault, InputError, Remedy
from mms.model.numbers import Exact
from mms.model.times import DAY
from mms.reading.cells.days import When

NOON = DAY // 2
EARLIEST = 7 * 60  # on a 12-hour clock, a day's first slot is taken to start no earlier


def agreed_hours(
    whens: Sequence[When], days: Sequence[Hashable], clock: str | None, doubts_nights: bool = False
) -> list[When]:
    """Each has a start. Those of one day stand in their order. Asks where the 12-hour clock would fit better."""
    if clock == "24":
        return list(whens)
    mended = _by_day(whens, days)
    changed = [index for index, when in enumerate(whens) if when != mended[index]]
    if (
        clock is None
        and changed
        and (_wraps_at_noon(whens, days, doubts_nights) or _is_a_slip(whens, mended, days, len(changed)))
    ):
        written, meant = whens[changed[0]].hours, mended[changed[0]].hours
        remedies = Remedy(f"It is {meant}", {"clock": "12"}), Remedy("The times are as written", {"clock": "24"})
        raise InputError([Fault(f"{written} does not fit with the other times. Is it {meant}?", remedies=remedies)])
    return mended if clock == "12" else list(whens)


def _by_day(whens: Sequence[When], days: Sequence[Hashable]) -> list[When]:
    mended = []
    latest: dict[Hashable, Exact] = {}
    for when, day in zip(whens, days, strict=True):
        early = (when.start or 0) % NOON
        start = latest[day] = early if early >= latest.get(day, EARLIEST) else early + NOON
        length = None if when.end is None else (when.end - start) % NOON or NOON
        mended.append(when._replace(start=start, end=length and start + length))
    return mended


def _neighbours(whens: Sequence[When], days: Sequence[Hashable]) -> list[tuple[When, When]]:
    return [(one, other) for (one, day), (other, its) in pairwise(zip(whens, days, strict=True)) if day == its]


def _wraps_at_noon(whens: Sequence[When], days: Sequence[Hashable], doubts_nights: bool) -> bool:
    """No time shows a 24-hour clock, and yet one comes before the one that it follows, or lies in the night."""
    if any(time % DAY >= NOON + 60 for when in whens for time in (when.start, when.end) if time is not None):
        return False
    overnight = any(when.end is not None and DAY < when.end < (when.start or 0) + DAY for when in whens)
    overnight |= doubts_nights and any(60 <= (when.start or 0) < 5 * 60 for when in whens)
    return overnight or any(
        60 <= (other.start or 0) < min(one.start or 0, EARLIEST) for one, other in _neighbours(whens, days)
    )


def _is_a_slip(whens: Sequence[When], mended: list[When], days: Sequence[Hashable], changed: int) -> bool:
    """A few slots have am for pm, and would otherwise go in even steps like the rest."""

    def steps(slots: Sequence[When]) -> set[Exact]:
        starts = {(other.start or 0) - (one.start or 0) for one, other in _neighbours(slots, days)}
        return starts | {when.end - (when.start or 0) for when in slots if when.end is not None}

    return 3 * changed <= len(whens) and len(steps(mended)) == 1 < len(steps(whens)) and len(set(days)) < len(days)
