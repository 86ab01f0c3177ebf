"""The words and ticks with which people say whether they can take a job."""

import re
from enum import Enum
from fractions import Fraction

from mms.reading.words import mark_key


class Sense(Enum):
    KEEN = "keen"
    FREE = "free"
    RELUCTANT = "reluctant"
    LAST_RESORT = "last resort"  # a reviewer's no, which is no conflict
    NO = "no"
    AWAY = "away"  # as NO, but never the answer to some other question
    TICK = "tick"  # free in some teams, away in others


_WORDS = {
    Sense.KEEN: "prefer, preferred, want, wish, would like, please, love, keen, gern, gerne, wunsch, first choice",
    Sense.FREE: "yes, y, ok, okay, available, avail, can, true, ja, oui, si, sí, sim, da, ✓, ✔, ✅, ☑, 👍, +, "
    "later choice, ○, ◯, 〇, sì, tak, evet, да, disponible, disponibile, disponível, verfügbar, beschikbaar",
    Sense.RELUCTANT: "maybe, if need be, ifneedbe, if needed, if necessary, under reserve, (ok), (yes), (y), (x), (✓), "
    "(✔), (ja), (oui), ?, ~, prefer not, rather not, avoid, tentative, possibly, perhaps, vielleicht, evtl, ungern, "
    "peut-être, si nécessaire, △, quizás, misschien",
    Sense.NO: "no, n, false, nein, non, nee, nej, nei, nie, hayır, нет, não, ✗, ✘, ❌, ✖, 👎, -, –, —",
    Sense.AWAY: "unavailable, not available, n/a, na, cannot, can't, cant, leave, on leave, annual leave, al, a/l, "
    "study leave, parental leave, off, day off, away, out, ooo, pto, holiday, holidays, vacation, vac, sick, absent, "
    "busy, blocked, conflict, urlaub, krank, abwesend, congé, congés, vacaciones, "
    "indisponible, no disponible, nicht verfügbar, 休",
    Sense.TICK: "x, ×, *, •, ●, o, ☒, listed, free, frei",
}
_SENSES = {mark_key(word): sense for sense, words in _WORDS.items() for word in words.split(", ")}
LONGEST_CODE = 4  # letters
CANNOT = (Sense.NO, Sense.AWAY)
# How heavy a job is to someone, against someone who is simply free. The steps are small, so that a wish
# changes who gets which job rather than how many.
BURDEN = {
    Sense.KEEN: Fraction(3, 4),
    Sense.FREE: Fraction(1),
    Sense.RELUCTANT: Fraction(3, 2),
    Sense.LAST_RESORT: Fraction(2),
}
# What a phrase probably says, by the first pattern that it matches. A mark gets this meaning only if the user agrees.
_HINTS = (
    (Sense.FREE, r"no preference|neutral|indifferent|do(n't| not) (mind|care)"),
    (Sense.RELUCTANT, r"(prefer\w*|rather)( to)? (not|off)|(not|non|un|less|least)[ -]?(prefer|ideal|willing|desir)"),
    (
        Sense.RELUCTANT,
        r"\bif\b|maybe|reluctan|dislike|avoid|tentativ|inconvenien|last resort|minor|poor|unsure|not sure",
    ),
    (
        Sense.AWAY,
        r"\b(no|not|non|nope|never|none|cannot|can't|nicht|pas|ikke|niet|n[ãa]o|aucune?|off|out)\b|un(-?avail|able|qual)|impossib",
    ),
    (Sense.AWAY, r"indispon|leave|vacation|holiday|busy|absen|sick|conflict|urlaub|block|\baway\b"),
    (Sense.KEEN, r"prefer|perfect|great|excellent|favou?rit|ideal|love|best|strong|first choice"),
    (Sense.KEEN, r"want|wish|like|interest|request|gern"),
    (Sense.FREE, r"\b(yes|can|ok|okay|free|fine|good|able|willing|possible|any|open)\b|avail|dispo|verfügbar"),
)
_INITIALS = {"a": Sense.FREE, "w": Sense.FREE, "p": Sense.KEEN, "u": Sense.AWAY}  # w for willing


def likely_sense(phrase: str) -> Sense | None:
    key = mark_key(phrase[:200])
    return _INITIALS.get(key) or next((sense for sense, pattern in _HINTS if re.search(pattern, key)), None)


def sense_of(cell: str) -> Sense | None:
    return _SENSES.get(mark_key(cell)) if len(cell) < 20 else None


def burdened(value: Fraction, burden: Fraction) -> Fraction:
    """A chore gets heavier by this factor, and a good is worth less."""
    return value * burden if value < 0 else value / burden
