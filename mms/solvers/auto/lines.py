"""What the steps do under hard conditions."""

import copy
from concurrent.futures import ThreadPoolExecutor

from mms.model.instance import Ints
from mms.solvers.core.goals import LeastPenalty
from mms.solvers.core.question import Question
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.auto import SAT
from mms.solvers.core.tuning.lines import LINES, PLANNING
from mms.solvers.exact.attempt import Attempt
from mms.solvers.finders.annealing import Annealing
from mms.solvers.finders.lines import aim_of, anneal_lines
from mms.solvers.lines.bound import LineBound
from mms.solvers.lines.network import network_of
from mms.solvers.lines.planner import Planner


def suits_planning(search: Search) -> bool:
    """The planner lowers the penalty while each bin keeps its target. It knows no other goal."""
    goal, base = search.goal, search.goal.base
    is_about_values = search.lower is None or goal.raises_targets or isinstance(goal, LeastPenalty)
    return is_about_values and base.gain is None and base.shortfalls is None


def plan_lines(search: Search, effort: Effort) -> None:
    """Shares already take a core each. Any other search has both, and the second seeks prices for a bound."""
    if search.goal.is_share and search.lower is not None:
        _find_and_prove(search, effort)
        return
    other = copy.copy(search)
    with ThreadPoolExecutor(1) as pool:
        second = _find_and_prove if search.lower is not None or search.rounds else _find
        other_thread = pool.submit(second, other, effort._replace(seed=effort.seed + 1))
        _find(search, effort)
        other_thread.result()
    search.offer(other.owners)
    search.cap(None if other.infeasible else other.upper)


def _targets(search: Search, question: Question) -> tuple[int, ...]:
    """To the planner, a penalty to beat is one more target."""
    if isinstance(search.goal, LeastPenalty) and question.gain is not None:
        return search.goal.settled(question.need).targets
    return question.targets


def _find(search: Search, effort: Effort) -> Planner | None:
    """None if the work would not do for a run. A first roster, and a short-staffed team's, get one in any case."""
    if (network := network_of(search.problem, effort.clock)) is None:
        return None
    planner, goal = Planner(network, search.problem, effort.seed), search.goal
    if isinstance(goal, LeastPenalty) and search.lower is not None:
        search.offer(planner.fill(goal.base.targets, -int(search.upper) * goal.step, PLANNING.finding, effort))
        return planner
    if search.lower is not None and not planner.affords(search.next_question().targets, effort):
        return None
    for _ in range(PLANNING.most_climbs if search.lower is not None else 1):
        targets = search.next_question().targets
        if not search.offer(planner.fill(targets, -targets[-1], PLANNING.finding, effort)) or search.closed:
            break
    return planner


def _find_and_prove(search: Search, effort: Effort) -> None:
    half = effort._replace(steps=effort.steps // 2)
    planner = _find(search, half)
    if planner is None or search.closed or not planner.slots.one_a_day:
        return
    targets = _targets(search, search.next_question())
    search.offer(planner.fill(targets, -targets[-1], PLANNING.pricing, half))
    bound = LineBound(planner, effort)
    search.tighten(lambda question: bound.refutes(_targets(search, question)))


def anneal_under_conditions(search: Search, effort: Effort) -> None:
    """Shares already take a core each. Any other search has both: one run forgets its start, and one keeps near it."""
    start, aim = search.owners, aim_of(search)
    if start is None:
        start = Annealing(search).greedy(effort.clock)
        if search.offer(start):
            return
    coolings = [LINES.hot, LINES.warm if search.rounds % 2 else LINES.cold]
    if search.goal.is_share and search.owners is not None:
        coolings = [coolings[search.rounds % 3 < 2]]

    def run(number: int) -> Ints | None:
        return anneal_lines(search.problem, start, aim, coolings[number], effort._replace(seed=effort.seed + number))

    with ThreadPoolExecutor(len(coolings)) as pool:
        for owners in list(pool.map(run, range(len(coolings)))):
            search.offer(owners)


def solve_under_conditions(search: Search, effort: Effort) -> None:
    problem = search.problem
    choices = problem.allowed[:, problem.job_types.example].sum()
    if choices <= min(LINES.most_sat_choices, search.scaled(LINES.sat_choices)) and not effort.clock.expired:
        from mms.solvers.exact.sat_search import solve_attempt

        steps = effort.steps * (SAT.few_jobs_factor if problem.jobs <= SAT.few_jobs else 1)
        solve_attempt(Attempt(search), problem.allowed, (), effort._replace(steps=steps))
