"""Which columns of words belong to people. Beside people's numbers, a column of yes and no is something else."""

from mms.reading.cells.marks import Sense, sense_of
from mms.reading.cells.numbers import written
from mms.reading.columns.guess import Guess
from mms.reading.words import heads_names, is_identifier, is_note, is_summary, mark_key, rule_of


def agents_in_words(guess: Guess) -> None:
    if guess.table.shape == "long" or (guess.options.agents and not guess.options.marks):
        return
    named = [index for index in guess.open() if _could_be_a_person(guess, index)]
    marked = [index for index in named if index in guess.marked]
    mixed = [index for index in marked if any(map(written, set(guess.columns[index])))]
    known, numeric = guess.table.columns("agent"), guess.numeric
    if (
        mixed
        or any(written(cell) for index in known for cell in guess.columns[index])
        or _numbers_prevail(guess, marked)
    ):
        _among_numbers(guess, marked, mixed)
        return
    people = [index for index in named if index not in numeric and _among_people(guess, index, marked + known)]
    alone = guess.options.availability is None  # or a second sheet has the people
    expected = marked or (guess.table.is_calendar and alone)
    if (
        known
        or (expected and len(people) > 1)
        or (marked and alone and (guess.options.marks or guess.table.is_calendar))
    ):
        guess.in_words = True
        for index in people:
            guess.roles[index] = "agent"
        for index in numeric:
            guess.ignore(index, "it holds numbers, where the people's columns hold words")


def _numbers_prevail(guess: Guess, marked: list[int]) -> bool:
    """A calendar of marks may have a column of other numbers, such as the week's."""
    if len(marked) < 2 or not guess.table.is_calendar:
        return bool(guess.numeric)
    return sum(not is_note(guess.headers[index]) for index in guess.numeric) > 1


def _could_be_a_person(guess: Guess, index: int) -> bool:
    header = guess.headers[index]
    is_other = is_note(header) or is_identifier(header) or is_summary(header) or rule_of(header) or heads_names(header)
    return bool(header) and not is_other


def _among_numbers(guess: Guess, marked: list[int], mixed: list[int]) -> None:
    """Someone who is away throughout has no number at all."""

    def is_absence(cell: str) -> bool:
        return sense_of(cell) is Sense.AWAY or mark_key(cell) in guess.options.marks

    calendar = guess.table.is_calendar
    for index in marked:
        cells = set(guess.columns[index])
        if index in mixed:
            is_agent = calendar or any(map(is_absence, cells))
        else:
            is_agent = bool(mixed or calendar or guess.options.marks) and all(map(is_absence, cells - {""}))
        if is_agent:
            guess.roles[index] = "agent"


def _among_people(guess: Guess, index: int, marked: list[int]) -> bool:
    """An empty column is someone without leave. A column of varied text ahead of the people describes the jobs."""
    cells = guess.columns[index]
    return (
        not marked
        or index >= min(marked)
        or 2 * sum(map(bool, cells)) < len(cells)
        or len(set(cells)) == 1 < len(cells)
        or any(not {*cells}.isdisjoint(filter(None, guess.columns[other])) for other in marked)
    )


def counts_of_marks(guess: Guess) -> None:
    """'Count' is then the number of people who can, and not a number of copies."""
    count, people = guess.table.column("count"), guess.table.columns("agent")
    if count is None or guess.is_chosen(count) or guess.words[count] != "count":
        return
    are_ticks = not guess.table.is_own_format and all({*guess.columns[index]} <= {"0", "1", ""} for index in people)
    if not (guess.in_words or (people and are_ticks)):
        return
    rows = list(zip(*(guess.columns[index] for index in people), strict=True))
    tallies = ([str(row.count(word)) for row in rows] for word in {cell for row in rows[:3] for cell in row})
    if (guess.table.is_calendar and count > max(people, default=0)) or guess.columns[count] in tallies:
        guess.ignore(count, "it looks like a total")
