"""Each agent's value for each job, in millionths and with costs below zero."""

from fractions import Fraction
from statistics import median_low
from typing import NamedTuple

from mms.model.errors import Remedy
from mms.model.numbers import amount_text, counted, listed
from mms.model.size_limits import check_size
from mms.reading.cells.marks import Sense, burdened
from mms.reading.cells.numbers import MICRO, NumberReader, written
from mms.reading.columns.role_faults import has_agents
from mms.reading.files.rows import Row
from mms.reading.options import UNAVAILABLE, ReadOptions
from mms.reading.parts.meanings import BLANK, Meanings, quoted, value_columns
from mms.reading.records import Faults, Table
from mms.reading.words import COST_WORDS, mark_key, unguard, word_and_unit

BLANKS_AS_ZERO = Remedy("Treat blanks as 0", {"blanks_as_zero": True})
ONE_CHORE = -MICRO
Value = int | None  # None where the cell says only that the agent is unavailable


class Values(NamedTuple):
    agents: list[str]  # none if the table has one value for everyone, or no values
    rows: list[list[Value]]  # one for each agent, or that single one


class ValueReader:
    def __init__(self, table: Table, numbers: NumberReader, options: ReadOptions, faults: Faults) -> None:
        self.table, self.numbers, self.options, self.faults = table, numbers, options, faults
        self.meanings = Meanings(table, options)
        self.sign = -1 if options.costs else 1
        self._known: dict[str | tuple[str], Value] = {}
        self._asked: set[str] = set()
        self._blanks = 0

    def values(self) -> Values:
        """In the long shape, this leaves the table with one record for each job."""
        table = self.table
        rows = [self._column(column) for column in value_columns(table)]
        if table.shape == "long":
            values = self._gathered(rows[0])
        else:
            values = Values([table.labels[column] for column in table.columns("agent")], rows)
        if values.agents and "value" in table.roles and table.shape != "long":
            weights = as_weights(table, [self._number(record, table.roles.index("value")) for record in table.records])
            values = Values(values.agents, [list(map(weighted, weights, row)) for row in rows])
        self._notices()
        return values

    def of_blank(self) -> Value:
        """What a blank means where people only list some days."""
        return self._marked(Row(1, [BLANK] * len(self.table.roles)), 0) if BLANK in self.meanings.marks else 0

    def _column(self, column: int) -> list[Value]:
        known, values = self._known, []
        for record in self.table.records:
            cell = record.cells[column]
            key = cell if type(cell) is str else (cell,)  # a workbook's 1.5 may differ from the text 1.5
            if key in known:
                values.append(known[key])
                continue
            before = len(self.faults), self._blanks
            is_mark = self.meanings.marks and mark_key(cell) in self.meanings.marks
            values.append(self._marked(record, column) if is_mark else self._number(record, column))
            if before == (len(self.faults), self._blanks):
                known[key] = values[-1]
        return values

    def _number(self, record: Row, column: int, *remedies: Remedy) -> int:
        cell, label = record.cells[column], self.table.labels[column]
        if not cell:
            self._blank(record, column, "the value is blank", *remedies)
            return 0
        try:
            return self.sign * self.numbers.micro(cell)
        except ValueError as error:
            ignore = [] if written(cell) else [Remedy(f"Ignore {label}", {"roles": {label: "ignore"}})]
            self.faults.add(record, column, str(error), *ignore, *remedies)
            return 0

    def _marked(self, record: Row, column: int) -> Value:
        key = mark_key(record.cells[column])
        mark = self.meanings.marks[key]
        if isinstance(mark.meaning, Fraction):
            return self.sign * round(mark.meaning * MICRO)
        if mark.meaning == UNAVAILABLE:
            return None
        remedies = self.meanings.remedies(key)
        if self.meanings.has_numbers:
            return self._number(record, column, *(remedies if has_agents(self.table) else ()))
        if key not in self._asked and key in self.meanings.to_ask:
            self._asked.add(key)
            doubt = "could mean that someone is free or that they are away"
            known = key in (BLANK, "1") or mark.sense is Sense.TICK
            cause = f"{quoted(mark.word)} {doubt if known else 'is not a known mark'}. Say what it means"
            if key == BLANK and self.table.has_bids:
                cause = "nobody has said what a missing bid, or a blank, means"
            self.faults.add(record, column, cause, *remedies)
        return 0

    def _blank(self, record: Row, column: int, cause: str, *remedies: Remedy) -> None:
        self._blanks += 1
        if not self.options.blanks_as_zero:
            self.faults.add(record, column, cause, BLANKS_AS_ZERO, *remedies)

    def _gathered(self, values: list[Value]) -> Values:
        """From one row for each agent and job."""
        table, person_column = self.table, self.table.roles.index("person")
        people: dict[str, dict[str, Value]] = {}
        for record, value in zip(table.records, values, strict=True):
            name, person = table.cell(record, "job"), unguard(record.cells[person_column])
            if not person:
                self.faults.add(record, person_column, "the agent's name is blank")
            elif name in people.setdefault(person, {}):
                self.faults.add(record, person_column, f"'{person}' already has a value for '{name}'")
            else:
                people[person][name] = value
        jobs = self._one_record_a_job()
        check_size(len(people), len(jobs))
        missing = self.options.marks.get(BLANK)
        for person, known in people.items():
            for name in (name for name in jobs if name not in known):
                known[name] = None if missing == UNAVAILABLE else self.sign * round((missing or 0) * MICRO)
                if missing is None:
                    self._blank(jobs[name], person_column, f"no row gives the value of '{name}' to '{person}'")
        table.records = list(jobs.values())
        return Values(list(people), [[known[name] for name in jobs] for known in people.values()])

    def _one_record_a_job(self) -> dict[str, Row]:
        """The other columns describe the job, so they must agree wherever they are filled."""
        table = self.table
        details = [index for index, role in enumerate(table.roles) if role not in ("job", "person", "value", "ignore")]
        jobs: dict[str, Row] = {}
        for record in table.records:
            name = table.cell(record, "job")
            first = jobs[name] if name in jobs else jobs.setdefault(name, Row(record.number, list(record.cells)))
            for column in details:
                first.cells[column] = first.cells[column] or record.cells[column]
                if record.cells[column] not in ("", first.cells[column]):
                    self.faults.add(record, column, f"'{name}' has '{first.cells[column]}' here in an earlier row")
        return jobs

    def _notices(self) -> None:
        guessed = [
            f"{quoted(mark.word)} as {UNAVAILABLE if isinstance(mark.meaning, str) else amount_text(mark.meaning)}"
            for key, mark in self.meanings.marks.items()
            if mark.meaning is not None and key not in self.options.marks
        ]
        if guessed:
            said = self.meanings.has_numbers or self.options.marks or self.table.clues.known
            chores = "" if said else " With no numbers, each job is a chore."
            self.table.notices.append(f"The marks were read like this: {listed(guessed, 12)}.{chores}")
        if self._blanks:
            self.table.notices.append(f"{counted(self._blanks, 'blank value')} counted as 0.")


def as_weights(table: Table, values: list[int]) -> list[int]:
    """A single column of values, where marks tell the agents apart. Hours or points are then burdens."""
    column = table.roles.index("value")
    word = word_and_unit(table.headers[column])[0]
    if (word in COST_WORDS or (table.is_calendar and word in ("weight", "points"))) and min(values) >= 0:
        table.notices.append(f"Column '{table.labels[column]}' says how heavy each job is, so more is worse.")
        return [-value for value in values]
    return values


def weighted(weight: int, mark: Value) -> Value:
    """A mark of -2 makes a chore twice as heavy, and a good half as valuable."""
    if mark is None:
        return None
    if mark >= 0:
        return round(Fraction(abs(weight) * mark, MICRO))
    return round(burdened(Fraction(weight), Fraction(mark, ONE_CHORE)))


def filled_in(rows: list[list[Value]]) -> list[list[int]]:
    """A share needs every value, so someone who is unavailable gets the lower median of the others' values."""
    if not any(None in row for row in rows):
        return rows  # type: ignore[return-value]
    columns = [[value for value in column if value is not None] for column in zip(*rows, strict=True)]
    medians = [median_low(column) if column else None for column in columns]
    usual = median_low([median for median in medians if median is not None] or [ONE_CHORE])
    others = [usual if median is None else median for median in medians]
    return [[other if value is None else value for value, other in zip(row, others, strict=True)] for row in rows]
