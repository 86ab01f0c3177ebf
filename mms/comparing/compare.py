"""The objectives beside what people do today, and the solvers beside each other."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from mms.api import prepare, solve
from mms.comparing.difference import same_allocation
from mms.comparing.envy import envy
from mms.comparing.evenness import sorted_standings
from mms.comparing.habits import least_loaded, round_robin
from mms.model.errors import UnsupportedError
from mms.model.instance import Instance, Ints
from mms.model.numbers import Level, amount_text, listed, percent_text
from mms.model.objectives import PAPER_OBJECTIVES, TIES
from mms.model.reshape import without_together
from mms.model.result import Result
from mms.model.rules import LINE_SETTINGS, violations
from mms.solvers.runs.registry import SOLVERS
from mms.solvers.runs.targets import largest_total
from mms.words.figures import Figures, worst_ratio
from mms.words.verdict import OBJECTIVE_LABELS, method_label

BEST_TOTAL = "Best total, fair or not"
# Always compared, as pairs of objective and tie rule: the dashboard's default, the paper's three, and equal amounts.
METHODS = (
    ("additive", "even"),
    ("additive", "total"),
    ("multiplicative", "total"),
    ("welfare", "total"),
    ("egalitarian", "even"),
)


@dataclass(frozen=True)
class Entry:
    """One way to divide the jobs. `view` has its allocation, if it found one, measured against the same shares."""

    label: str
    view: Result | None
    note: str
    in_use: bool = False

    @property
    def worst_ratio(self) -> Level | None:
        return worst_ratio(self.view) if self.view else None

    @property
    def shortfalls(self) -> list[Fraction]:
        """Weighted."""
        if self.view is None:
            return []
        return [(agent.shortfall or 0) * self.view.instance.weights[agent.name] for agent in self.view.regulars]

    @property
    def envy(self) -> str | None:
        return (
            envy(self.view.instance, self.view.owners).summary if self.view and self.view.owners is not None else None
        )


@dataclass(frozen=True)
class Comparison:
    entries: list[Entry]
    best_total: Fraction
    remarks: list[str]

    def cost_text(self, cost: Fraction) -> str:
        """An amount given up, and its part of the best total."""
        return _cost_text(cost, self.best_total)

    def price_of_fairness(self, entry: Entry) -> Fraction | None:
        """The total value given up against the largest total found."""
        return None if entry.view is None or entry.view.total is None else self.best_total - entry.view.total


def _cost_text(cost: Fraction, whole: Fraction | None) -> str:
    return amount_text(cost) + (f" ({percent_text(cost / abs(whole), up=True)})" if cost and whole else "")


def as_entry(label: str, result: Result, owners: Ints | None, note: str = "", in_use: bool = False) -> Entry:
    """Measure any allocation by the result's yardstick. One that breaks a rule is still measured, and says where."""
    if owners is None:
        return Entry(label, None, "found no schedule")
    broken = violations(result.instance, owners)
    status = "infeasible" if broken else "feasible"
    view = Result(result.instance, result.objective, label, status, owners=owners, shares=result.shares)
    return Entry(label, view, f"breaks the rules: {broken[0]}" if broken else note, in_use)


def compare(result: Result, time_limit: float = 10, stop: threading.Event | None = None) -> Comparison:
    """`result` must have an allocation. Its shares are used throughout, and the time is split over the other solves.

    Its own objective comes first, under both tie rules.
    """
    instance = result.instance
    methods = dict.fromkeys([*((result.objective, ties) for ties in sorted(TIES)), *METHODS])
    each = time_limit / len(methods)
    solved = {
        (objective, ties): result
        if (objective, ties) == (result.objective, result.ties)
        else solve(instance, objective, time_limit=each, ties=ties, previous=result, stop=stop)
        for objective, ties in methods
    }
    solver, clock = prepare(instance, "auto", each, stop)
    with clock:
        starts = (other for other in solved.values() if other.agents)
        richest = largest_total(max(starts, key=lambda other: other.total or 0), [], solver, clock)
    entries = [
        as_entry(method_label(*method), result, other.owners, _proof_note(other), in_use=other is result)
        for method, other in solved.items()
    ]
    entries += [
        as_entry(BEST_TOTAL, result, richest.owners, _proof_note(richest)),
        as_entry("Round robin", result, _by_habit(round_robin, instance)),
        as_entry("Least loaded first", result, _by_habit(least_loaded, instance)),
    ]
    remarks = [*_price_of_evenness(*entries[:2]), *_coincidences([solved[name, "total"] for name in PAPER_OBJECTIVES])]
    feasible = [entry.view for entry in entries if entry.view and entry.view.status == "feasible"]
    return Comparison(entries, max(view.total or Fraction(0) for view in feasible), remarks)


def _by_habit(habit: Callable[[Instance], Ints | None], instance: Instance) -> Ints | None:
    """Rules on the order of days often defeat a habit. It then ignores them, as a hand would, and its note says so."""
    if (owners := habit(instance)) is not None:
        return owners
    sums = [limit for limit in instance.limits if limit.is_firm_sum]
    plainer = without_together(instance).replace(limits=sums, **dict.fromkeys(LINE_SETTINGS))
    return None if plainer == instance else habit(plainer)


def _proof_note(result: Result) -> str:
    if result.status != "optimal":
        return "best found"
    if result.ties == "even":
        return "proved best" if result.evenest else "proved fairest; evenest found"
    return "proved best" if result.total_bound in (None, result.total) else "proved fairest; best total found"


def _price_of_evenness(even_entry: Entry, total_entry: Entry) -> list[str]:
    even, total = even_entry.view, total_entry.view
    if even is None or total is None:
        return []
    figures, cost = Figures(even.instance), (total.total or Fraction(0)) - (even.total or 0)
    doubt = "" if even_entry.note == total_entry.note == "proved best" else " These are the best allocations found."
    if sorted_standings(even) <= sorted_standings(total):
        return [f"Here, going for the best total is no less even than spreading the rest evenly.{doubt}"]
    if cost <= 0:
        price = f"costs nothing in {figures.total.noun}"
    else:
        price = f"{'adds' if figures.loads else 'costs'} {_cost_text(cost, total.total)} in {figures.total.noun}"
    gainers = [index for index in even.instance.regulars if even.agents[index].value > total.agents[index].value]
    lowest = min(gainers, key=lambda index: total.standings[index] or 0)
    before, after = (figures.amount.text(side.agents[lowest].value) for side in (total, even))
    gain = f"{even.agents[lowest].name} {'carries' if figures.loads else 'gets'} {after} instead of {before}"
    return [f"Spreading the rest evenly {price}, against going for the best total. In return, {gain}.{doubt}"]


def _coincidences(solved: list[Result]) -> list[str]:
    """Among the paper's three objectives, with ties going to the best total."""
    groups = {tuple(other.objective for other in solved if same_allocation(one, other)) for one in solved}
    remarks = []
    for group in (group for group in groups if len(group) > 1):
        if solved[1].value == 0 and {"additive", "welfare"} <= set(group):
            why = "nobody need fall short, so the total decides"
            if len(group) == 3:
                why += ", and here that is also the best for the worst-off"
        else:
            why = "no allocation found does better on either measure"
        names = listed([f"“{OBJECTIVE_LABELS[name]}”" for name in group])
        remarks.append(f"Going for the best total, {names} give the same allocation: {why}.")
    return remarks or ["The paper's three objectives give three different allocations."]


class SolverRun(NamedTuple):
    solver: str
    result: Result | None
    refusal: str | None = None


def race(
    instance: Instance,
    objective: str,
    time_limit: float = 10,
    progress: Callable[[list[SolverRun]], object] | None = None,
    stop: threading.Event | None = None,
    ties: str = "total",
) -> list[SolverRun]:
    """Every solver from scratch, one after another."""
    runs = []
    for solver in SOLVERS:
        if stop and stop.is_set():
            break
        try:
            runs.append(SolverRun(solver, solve(instance, objective, solver, time_limit, ties=ties, stop=stop)))
        except UnsupportedError as error:
            runs.append(SolverRun(solver, None, str(error)))
        if progress:
            progress(list(runs))
    return runs
