"""What a heading or a label is, judged by its words alone: a name, a time, or a property of people or jobs."""

import re
import unicodedata
from functools import lru_cache

from mms.reading.cells.days import parse_when
from mms.reading.cells.marks import sense_of
from mms.reading.cells.moments import is_serial
from mms.reading.cells.numbers import written
from mms.reading.words import folded, heads_names, is_identifier, is_note, is_tally, limit_label, role_of, rule_of

LONGEST_NAME = 5  # words
SURNAMES = {"price", "rank", "grade", "speed", "power", "day", "weeks", "miles", "fee", "rate", "case", "field"}
_PROPERTIES = SURNAMES | set(
    """
    priority difficulty importance urgency complexity frequency intensity severity popularity rating ranking amount
    budget pay wage salary age level seniority experience capacity demand supply distance time times period week month
    year years days shift shifts slot slots floor room zone order position sequence status type category class active
    target quota limit fte percent percentage timestamp latitude longitude interval minimum maximum estimate estimated
    reward xp credit credits cost costs effort points score hours hour hrs minutes mins seconds duration weight weights
    size value total totals count sum average avg mean number needed required remaining balance assigned availability
    available preference preferences tasks jobs chores people staff workers quantity volume length height area energy
    stress fun skill skills gender tally heads votes responses coverage cover group date weekly daily monthly
    weekend weekday holiday night nights due start end last next done completed profit revenue risk deadline repeat
    """.split()  # noqa: SIM905
)
_GLUE = {"of", "per", "no", "num", "nr", "in", "is", "has", "to", "a", "the", "min", "max", "est", "km", "h", "id"}
_JOINING = {"per", "is", "are", "on", "for", "to", "with", "in", "from", "until", "id"}
_ENDS = {
    "start": {"start", "begin", "from", "in", "von", "début", "inicio"},
    "end": {"end", "finish", "to", "until", "till", "out", "bis", "fin", "ende"},
}
_TIME_CODE = re.compile(r"(\d{4}|[0-3]?\d)[-/_][0-3]?\d([-/_ T]\d{1,4}){1,3}")  # such as 04-14-0930
_PERIOD = re.compile(r"(week|wk|day|shift|slot|time ?slot|session|period|block|weekend) ?#?\d{1,3}")
_FOR_JOBS = re.compile(r"((week)?day|date|week|shift|(time)?slot|session|period|task|job|chore|event)s?|dut(y|ies)")
_LIKE_A_DAY = re.compile(r"\b(weekends?|holidays?|christmas|easter|new year|eve|nights?)\b")
_PEOPLE = re.compile(
    r"((employee|emp|staff|faculty|engineer|team ?member|"
    r"nurse|doctor|physician|worker|person|user|volunteer|student|tutor|teacher|instructor|ta|ra|"
    r"agent|resident|member|player|referee|officer|guard|operator|pilot|driver|crew|mentor|interviewer|coach|provider|"
    r"clinician|invigilator|proctor|assistant|professor|lecturer|umpire|judge|speaker|helper|guide|candidate|"
    r"participant|attendee|respondent|team|preferred|display|nick)s? ?){1,2}(id|name|no|number|code)?|"
    r"person[ae]s?|personne|employée?|bénévole|emplead[oa]|docente|dipendente|medewerker|funcionário|m[eé]dico|"
    r"(given|family|sur|fore|vor|nach|f|l) ?name|first|last|name \(.*|navn|namn|nome( completo)?|nimi|"
    r"nama|prénom|apellidos?|imię|jméno|név|isim|ad soyad|имя|фио|фамилия|姓名|氏名|名前|이름|성명"
)
_ASKS_FOR_A_NAME = re.compile(
    r"\b(your|full|first|last|real|chosen|preferred) ?name\b|"
    r"(^|\b(seu|teu|tuo|tu|su|ton|votre|ditt|je) )(name|navn|namn|naam|nom|nome|nombre)\b"
)
_SURNAME_HEADING = re.compile(r"(last|family|sur|nach|l) ?name|last|nom|apellidos?|фамилия")
_FIRST_NAME_HEADING = re.compile(r"(first|given|fore|vor|f) ?name|first|prénom|nombre|имя")
_SHIFT = re.compile(
    r"[delnamfs]\d?|ld|am|pm|oc|.*\b(early|late|nights?|days?|mornings?|afternoons?|evenings?|shift|call|oncall|duty|"
    r"primary|secondary|backup|desk|ward|früh|spät|nacht|dienst)\b.*"
)
_SPOKEN = re.compile(r"\b(i|me|my|is|it|this|can|cannot|not|(un)?available)\b")  # as in 'This day is fine'


def _words(heading: str) -> list[str]:
    """Without a unit in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"[(\[].*", "", heading[:80]))
    return re.findall(r"[^\W_]+", folded(spaced))


def is_property(heading: str) -> bool:
    """'Priority', 'Times per week' or 'Urgent?'."""
    words = set(_words(heading))
    is_quality = len(words) == 1 and bool(re.fullmatch(r"[a-z]{5,}ness", min(words)))
    known = bool(words & _PROPERTIES) and all(word in _PROPERTIES or (word in _GLUE and word != "a") for word in words)
    is_a_field = "_" in heading and not any(map(str.isdigit, heading)) and bool(words & (_PROPERTIES | _JOINING))
    return known or is_quality or is_a_field or (bool(words) and heading.endswith(("?", "%", "%)")))


def property_words(heading: str) -> set[str]:
    """Those that are not written as a part of a name is, like the second in 'Keen total'."""
    words = _words(heading)
    found = (
        {word for word in words if word in _PROPERTIES or (word in _JOINING and f" {word} " in heading)}
        if len(words) > 1
        else set()
    )
    is_a_name = (heading.istitle() and found <= SURNAMES) or not {"team", "crew"}.isdisjoint(words)
    return set() if is_a_name else found


def heads_people(heading: str) -> bool:
    return heads_names(heading) or bool(_PEOPLE.fullmatch(folded(heading[:60])))


def asks_for_a_name(heading: str) -> bool:
    """As a form does: 'What is your first and last name?' or 'Full name (as on the calendar)'."""
    return heads_people(heading) or bool(_ASKS_FOR_A_NAME.search(folded(heading[:100])))


def heads_surnames(heading: str) -> bool:
    return bool(_SURNAME_HEADING.fullmatch(folded(heading[:60])))


def heads_first_names(heading: str) -> bool:
    return bool(_FIRST_NAME_HEADING.fullmatch(folded(heading[:60])))


def has_other_use(label: str) -> bool:
    """The reader has a meaning for it, so it is nobody's name."""
    is_limit = (limit := limit_label(label)) is not None and bool(limit.noun)
    return is_limit or any(test(label) for test in (role_of, rule_of, is_note, is_tally, is_identifier, heads_names))


def question(heading: str) -> str:
    """A form's grid heads its columns 'Can you work? [Monday]'."""
    match = re.fullmatch(r"[^\[\]]*\[(.+)\]", heading)
    return match[1] if match else heading


def is_shift_heading(label: str) -> bool:
    """'AM' or 'Early shift'. A single letter may be a person."""
    return (
        len(label) > 1
        and not any(map(str.isdigit, label))
        and all(is_shift(word) or (index and word == "shifts") for index, word in enumerate(_words(label) or [""]))
    )


def speaks_of_jobs(heading: str) -> bool:
    """'Interested tasks', 'session_id' or 'DayOfWeek'."""
    return any(map(_FOR_JOBS.fullmatch, _words(heading)))


def is_period(label: str) -> bool:
    """'Week 3' or 'Slot 2'."""
    return bool(_PERIOD.fullmatch(folded(label[:40])))


def is_like_a_day(label: str) -> bool:
    return bool(_LIKE_A_DAY.search(folded(label[:60])))


def end_named(heading: str) -> str | None:
    """'start' or 'end', if its heading says which end of some hours a cell is."""
    words = {"first day": {"start"}, "last day": {"end"}}.get(folded(heading[:20])) or set(_words(heading))
    return next((end for end, own in _ENDS.items() if words & own and len(words - {"time", "hour"}) < 3), None)


def is_shift(text: str) -> bool:
    words = folded(text[:60])
    return bool(_SHIFT.fullmatch(words) and not _SPOKEN.search(words)) or parse_when(text).start is not None


@lru_cache(4096)
def is_time(label: str) -> bool:
    """A date, a weekday, hours or a numbered period."""
    when = parse_when(question(label))
    return (
        is_serial(label)
        or bool(_TIME_CODE.fullmatch(label))
        or (not written(label) and (when.names_a_day or when.start is not None or is_period(question(label))))
    )


@lru_cache(4096)
def could_be_a_name(cell: str) -> bool:
    """Thu and Sunday are names too, but 'Thu 3' is not."""
    if len(cell.split()) > LONGEST_NAME or not any(map(str.isalpha, cell)) or (sense_of(cell) and len(cell) > 2):
        return False
    has_digits = any(unicodedata.category(letter) == "Nd" for letter in cell)
    return not (has_digits and is_time(cell)) and not re.search("[=:]", cell)
