"""What the steps do under hard conditions."""

from concurrent.futures import ThreadPoolExecutor

from mms.model.instance import Ints
from mms.solvers.core.search import Search
from mms.solvers.core.solver import Effort
from mms.solvers.core.tuning.auto import SAT
from mms.solvers.core.tuning.lines import LINES
from mms.solvers.exact.attempt import Attempt
from mms.solvers.finders.annealing import Annealing
from mms.solvers.finders.lines import aim_of, anneal_lines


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
