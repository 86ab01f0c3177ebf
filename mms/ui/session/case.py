"""The data in use, and how it is to be solved."""

from dataclasses import dataclass, field, replace

import mms
from mms.model.instance import Instance
from mms.model.numbers import Exact
from mms.model.reshape import with_default_rhythm
from mms.model.result import Result
from mms.plans.compiling import with_plan
from mms.plans.proposal import plan_of
from mms.plans.proposal.assumptions import assumptions
from mms.resources import SAMPLES
from mms.ui.session.drafts import Origin


@dataclass(frozen=True)
class Settings:
    objective: str = "additive"
    ties: str = "even"
    solver: str = "auto"
    backend: str | None = None
    time_limit: float = 10.0
    with_money: bool = True  # where the numbers are money

    def leading_to(self, result: Result) -> "Settings":
        """With the method that gave this result."""
        if result.is_settlement:
            return replace(self, with_money=True)
        return replace(self, objective=result.objective, ties=result.ties, with_money=not result.instance.money)


@dataclass(frozen=True)
class Case:
    """The data, where it came from, and the change that led to it."""

    name: str
    instance: Instance
    story: str = ""
    notices: tuple[str, ...] = ()
    change: str = ""
    before: Result | None = None
    targets: dict[str, Exact] | None = None  # what a reduction asks
    fewest_moves: bool = field(default=False, compare=False)  # as the change asked
    origin: Origin = "file"
    # How many of each member's answers are in the data. It lies here so that Undo makes them new again.
    answers_taken: dict[str, int] = field(default_factory=dict)


def planned(case: Case) -> Case:
    """The door for data that comes without a plan: one is proposed, and the Data page says what it assumes."""
    instance, plan = case.instance, plan_of(case.instance)
    if plan is instance.plan and plan.name == case.name:
        return case
    assumed = () if instance.plan else tuple(assumptions(plan, instance))
    return replace(case, instance=with_plan(instance, replace(plan, name=case.name)), notices=case.notices + assumed)


def sample_case(name: str) -> Case:
    sample = SAMPLES[name]
    instance = mms.read(sample.path)
    if not instance.plan:
        instance = with_default_rhythm(instance.replace(**sample.settings))
    return Case(name, instance, sample.story, origin="sample")
