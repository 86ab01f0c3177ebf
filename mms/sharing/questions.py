"""What the links ask of everyone. It is fixed when the organiser asks, so that no later draft shows through it."""

import math
import statistics
from dataclasses import asdict, dataclass
from datetime import date

import numpy as np

from mms.model.instance import Instance
from mms.model.numbers import counted
from mms.model.times import as_date, as_day, days_text
from mms.plans.forms.roster import marks_of
from mms.plans.plan import MOST_DAYS, Plan
from mms.plans.proposal import plan_of
from mms.rosters.days import days_covered
from mms.store.teams import TeamStore

DAYS, GOODS, CHORES, MIXED = "days", "goods", "chores", "goods and chores"
MOST_THINGS = 500
FEWEST_POINTS, FEWEST_POINTS_A_THING = 100, 5


@dataclass(frozen=True)
class Question:
    title: str
    topic: str
    cells: list[str]  # dates or things. Empty where there are too many to ask about
    is_money: bool = False
    points: int = 0  # what each person's numbers add up to, without their signs; 0 where they are not scaled

    @property
    def subject(self) -> str:
        """Answers on one subject mean nothing for another."""
        return f"{self.topic} in money" if self.is_money else self.topic

    @property
    def text(self) -> str:
        if self.topic == DAYS and not self.cells:
            return "leave and wishes"
        if self.topic == DAYS:
            return f"leave and wishes, {days_text(*map(day_in, (self.cells[0], self.cells[-1])))}"
        things = counted(len(self.cells), "chore" if self.topic == CHORES else "thing")
        return f"{'prices' if self.is_money else 'numbers'} for {things}"

    def asks_the_same_as(self, other: "Question") -> bool:
        return (self.subject, set(self.cells)) == (other.subject, set(other.cells))


def day_in(cell: str) -> int:
    return as_day(date.fromisoformat(cell))


def places_by_thing(plan: Plan) -> dict[str, list[int]]:
    """Where each thing is among the plan's listed jobs. One for several people is valued once."""
    places: dict[str, list[int]] = {}
    for index, job in enumerate(plan.listed.jobs):
        if job.done_by is None:
            places.setdefault(job.place_of or job.name, []).append(index)
    return places


def question_for(instance: Instance, asked: Question | None = None) -> Question:
    """A question that was `asked` about goods and chores stays one, whatever signs people answered with."""
    plan = plan_of(instance)
    if days := _days(instance):
        return Question(plan.name, DAYS, [str(as_date(day)) for day in days] if len(days) <= MOST_DAYS else [])
    things = places_by_thing(plan)
    values = plan.listed.values[:, [places[0] for places in things.values()]]
    if plan.chores is not None:
        topic = CHORES if plan.chores else GOODS
    elif asked and asked.topic == MIXED and set(asked.cells) == set(things):
        topic = MIXED
    else:
        topic = GOODS if (values >= 0).all() else CHORES if (values <= 0).all() else MIXED
    usual = statistics.median(np.abs(values).sum(axis=1).tolist()) / plan.listed.scale
    cells = list(things) if len(things) <= MOST_THINGS else []
    is_money = bool(instance.money)
    return Question(plan.name, topic, cells, is_money, 0 if is_money else _points(usual, len(things)))


def _days(instance: Instance) -> range:
    plan, covered = plan_of(instance), days_covered(instance).tolist()
    days = [*covered, *(plan.days if plan.shifts else ())]
    return range(min(days), max(days) + 1) if days else range(0)


def _points(usual_total: float, things: int) -> int:
    """The power of ten nearest to what people have now, unless that leaves too few for each thing."""
    fewest = max(FEWEST_POINTS, FEWEST_POINTS_A_THING * things)
    return int(10 ** max(round(math.log10(max(usual_total, 1))), math.ceil(math.log10(fewest))))


def ask(teams: TeamStore, instance: Instance) -> None:
    """Makes the links, or brings them up to date. Nobody is shown the values that the table has for them, since
    those of a newcomer are a copy of someone else's."""
    asked = Question(**team.question) if (team := teams.read()) else None
    question, plan = question_for(instance, asked), plan_of(instance)
    days = _days(instance) if question.cells else range(0)
    afresh = asked is None or not question.asks_the_same_as(asked)
    teams.ask(asdict(question), {person.name: marks_of(person, days) for person in plan.people}, afresh)
