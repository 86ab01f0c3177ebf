"""For a share or an allocation whose jobs fall into a few classes, once there is a schedule."""

from mms.solvers.auto.steps.step import Step
from mms.solvers.bounds.tallies import tallies_of
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.tallies import TALLIES
from mms.solvers.exact import tally_search


def _suits(search: Search) -> bool:
    return search.lower is not None and search.goal.raises_targets and tallies_of(search.problem) is not None


def _bound(search: Search, effort: Effort) -> None:
    tallies = tallies_of(search.problem)
    assert tallies is not None
    search.tighten(lambda question: tallies.refutes(question, effort.steps))


def _fill(search: Search, effort: Effort) -> None:
    tallies = tallies_of(search.problem)
    assert tallies is not None
    search.climb(lambda question: tally_search.decide(search.problem, tallies, question, effort))


TALLY_STEPS = (
    Step("add up tallies", _bound, TALLIES.bounding, _suits),
    Step(
        "CP-SAT on the tallies",
        _fill,
        lambda search: TALLIES.brief_filling if search.problem.conditions.bind else TALLIES.filling,
        lambda search: search.rounds >= TALLIES.first_filling_round and _suits(search),
    ),
)
