"""The answers that a plan does not have yet, and the plan with them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from mms.model.instance import Instance
from mms.model.numbers import amount_text, listed
from mms.model.times import days_text
from mms.plans.days import spans
from mms.plans.edits.jobs import changed
from mms.plans.forms.roster import marked, marks_of
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of
from mms.sharing.answers import DECIMALS, counted_as, values_in
from mms.sharing.questions import DAYS, MIXED, Question, day_in, places_by_thing, question_for
from mms.store.members import Member
from mms.store.teams import Team

MOST_NAMED = 12


class News(NamedTuple):
    member: Member
    name: str  # in the plan
    entries: dict[str, str]
    text: str


def news_for(instance: Instance, team: Team, taken: Mapping[str, int]) -> list[News]:
    """`taken` says how many of each member's answers were taken in. What the organiser changed since then stays."""
    question, plan = Question(**team.question), plan_of(instance)
    unread = [member for member in team.members if member.answers > taken.get(str(member.id), 0)]
    if not unread:
        return []
    now = question_for(instance)
    if question.topic != now.topic and (question.topic != MIXED or now.topic == DAYS):
        return []
    if question.is_money != now.is_money:  # points must not pass for money, nor money be scaled to points
        return []
    found = []
    for member in unread:
        name, entries = member.name_among(plan.names), member.entries(question.subject, taken.get(str(member.id), 0))
        if name is not None and now.cells:
            if question.topic == DAYS:
                entries = _new_marks(plan, name, entries, now.cells[0])
            else:
                entries = _new_numbers(plan, name, entries, question)
            found += [News(member, name, entries, _text(question, entries))] if entries else []
    return found


def _new_marks(plan: Plan, name: str, entries: dict[str, str], first: str) -> dict[str, str]:
    """Days after the period count too, since a plan keeps leave that lies ahead."""
    ahead = {cell: mark for cell, mark in entries.items() if cell >= first}
    if not ahead:
        return {}
    marks = marks_of(plan.person(name), range(day_in(min(ahead)), day_in(max(ahead)) + 1))
    return {cell: mark for cell, mark in ahead.items() if mark != marks.get(cell, "")}


def _new_numbers(plan: Plan, name: str, entries: dict[str, str], asked: Question) -> dict[str, str]:
    places, row = places_by_thing(plan), plan.index_of(name)
    entries = {thing: entries[thing] for thing in asked.cells if thing in entries and thing in places}
    values = values_in(asked, entries)
    return entries if any(plan.listed.value(row, places[thing][0]) != values[thing] for thing in values) else {}


def _text(question: Question, entries: Mapping[str, str]) -> str:
    if question.topic != DAYS:
        numbers = counted_as(question, entries)
        return listed([f"{thing} {amount_text(number)}" for thing, number in numbers.items()], MOST_NAMED)
    parts = []
    for mark in sorted(set(entries.values()), key=lambda mark: (not mark, mark)):
        runs = [days_text(*run) for run in spans(day_in(cell) for cell in entries if entries[cell] == mark)]
        parts.append(f"{mark.lower() or 'no leave or wish after all'}: {listed(runs, len(runs))}")
    return "; ".join(parts)


def with_answers(plan: Plan, question: Question, news: Sequence[News]) -> Plan:
    if question.topic == DAYS:
        for each in news:
            plan = marked(plan, each.name, each.entries)
        return plan
    places = {thing: jobs for thing, jobs in places_by_thing(plan).items() if thing in question.cells}
    if question.points:
        plan = _with_equal_points(plan, [jobs[0] for jobs in places.values()], question.points)
    cells = {
        (plan.index_of(each.name), job): value
        for each in news
        for thing, value in values_in(question, each.entries).items()
        for job in places[thing]
    }
    names = {each.name for each in news}
    revalued = [job for job, change in plan.changes.items() if names & change.values.keys()]
    plan = changed(
        plan, revalued, lambda old: replace(old, values={name: old.values[name] for name in old.values.keys() - names})
    )
    return replace(plan, listed=plan.listed.with_values(cells, usual_too=True))


def _with_equal_points(plan: Plan, jobs: list[int], points: int) -> Plan:
    """Those who have not answered are scaled too, and so is past work, or the units would differ."""
    table, cells = plan.listed, {}
    rounding = Fraction(len(jobs), 2 * 10**DECIMALS)
    for row in range(len(plan.people)):
        total = sum(abs(table.value(row, job)) for job in jobs)
        if total and abs(total - points) > rounding:
            for job in range(len(table.jobs)):
                cells[row, job] = round(table.value(row, job) * points / total, DECIMALS)
    return replace(plan, listed=table.with_values(cells, usual_too=True))
