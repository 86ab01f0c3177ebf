"""Several days in one cell, as people list them, and what the question above them asks."""

import re

from mms.reading.cells.days import When, parse_when
from mms.reading.words import folded

# The mark that a listed day gets, by the first pattern that the question matches.
QUESTIONS = (
    ("prefer not", r"(rather|prefer)( to)? not|avoid"),
    ("cannot", r"cannot|can['’]?t|\bnot\b|unavailab|unable|away|leave|\boff\b|holiday|vacation|absen|nicht|urlaub"),
    (
        "cannot",
        r"forbid|blocked|blackout|\bbusy|indispon|pas dispo|(peux|pouvez) pas|n[ãa]?o (pode|pued)|kan (niet|ikke)",
    ),
    ("maybe", r"maybe|if need"),
    ("prefer", r"prefer|would (you )?like|wish"),
    ("can", r"\bcan\b|availab|\bable\b|\bsuits?\b|disponib|verfügbar"),
)
_ASIDE = re.compile(r"(leave (it |this )?(blank|empty)|\bif (not|none)\b|not guaranteed|do not (select|choose))[^.?)]*")
FIRST_CHOICE, LATER_CHOICE = "first choice", "later choice"
_CHOICES = (
    (FIRST_CHOICE, r"(first|1st|top) (choice|pref)|(choice|pref\w*) ?#?1\b"),
    (LATER_CHOICE, r"(second|third|fourth|fifth|\d(nd|rd|th)) (choice|pref)|(choice|pref\w*) ?#?\d+\b"),
)
FIRST_DAY = re.compile(r"(leave )?(from|start|start date|first day|von)")
LAST_DAY = re.compile(r"(leave )?(to|until|till|end|end date|last day|bis)")
_SPAN = re.compile(r"(.+?)(?: (?:-|to|until|till|through|bis) | ?[–—] ?)(.+)|([^-]+)-([^-]+)")
_SEPARATOR = re.compile(
    r"[,;|\n&]| and |(?<=[/.-]\d\d) +(?=\d{1,4}[-/.]\d\d?[-/.]\d)|(?<=\d{4}) +(?=\d\d?[-/.]\d\d?[-/.]\d)"
)
NOTHING = ("", "none", "no", "-", "n/a", "nothing", "keine")
RULING_OUT = "cannot"  # where a day is listed twice, this prevails
LONGEST_SPAN = 400  # days


def mark_for(question: str) -> str | None:
    """An aside such as '(leave blank if not)' says nothing of what is listed."""
    asked = _ASIDE.sub("", folded(question))
    return next((mark for mark, pattern in QUESTIONS if re.search(pattern, asked)), None)


def choice_in(question: str) -> str | None:
    """The mark for what stands under 'First choice' or '2nd preference'."""
    return next((mark for mark, pattern in _CHOICES if re.match(pattern, folded(question))), None)


def items_in(cell: str) -> list[str]:
    """The commas in 'Tue, March 23, 2027' part no days, and in '3, 4 and 9 May' all share the month."""
    items: list[str] = []
    for piece in (piece.strip() for piece in _SEPARATOR.split(cell)):
        when, before = parse_when(piece), parse_when(items[-1]) if items else When()
        ends_a_date = before.is_day and not before.year and re.match(r"\d{4}\b(?![-/.]\d)", piece)
        follows_its_weekday = items and when.is_day and when.weekday is None and _is_bare_weekday(items[-1].split()[-1])
        if ends_a_date or follows_its_weekday:
            items[-1] += f", {piece}"
        elif folded(piece) not in NOTHING:
            items.append(piece)
    month = ""
    for index in reversed(range(len(items))):
        if items[index].isdecimal() and len(items[index]) < 3:
            items[index] += month
        else:
            named = re.fullmatch(r"\d\d?\.?( [^\W\d].*)", items[index])
            month = named[1] if named else ""
    return items


def _is_bare_weekday(text: str) -> bool:
    return parse_when(text).is_weekday and not text.lower().endswith("days")


def span_ends(item: str) -> tuple[str, str]:
    """'28/3 - 30/3', '28-30 March' and 'March 28-30' are spans; '28 March 8:00-16:00' is not."""
    match = _SPAN.fullmatch(item)
    if match and ":" not in item:
        first, last = filter(None, match.groups())
        one, other = parse_when(first), parse_when(last)
        is_nth = one.weekday is not None and one.month is None and other.weekday is None  # '2nd Sunday - 9 May'
        if one.day and other.day and (one.month or other.month) and not (one.label or other.label or is_nth):
            return first, last
    return item, ""


def span_whens(first_text: str, last_text: str) -> tuple[When, When]:
    """Each end lends the other its month."""
    first, last = parse_when(first_text), parse_when(last_text or first_text)
    if first.month is None:
        first = first._replace(month=last.month, year=last.year)
    return first, last if last.month is not None else last._replace(month=first.month, year=first.year)
