"""Which of the paper's three FPT regimes suits an instance, in theory and in practice."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from mms.model.instance import NO_DEADLINE, Instance
from mms.model.numbers import counted, listed
from mms.paper.guarantees import FEW_DEADLINES, FEW_JOBS, OBJECTIVES_NOTE, SMALL_GROUPS, effects
from mms.solvers.core.problem import Problem, build_problem
from mms.solvers.engines.trust import MIP
from mms.solvers.paper import sizes
from mms.solvers.paper.sizes import Shape, rough
from mms.solvers.runs.registry import check_name, refusals

MEANINGS = {
    "n": "jobs",
    "m": "agents",
    "#d": "different deadlines",
    "p_max": "longest duration",
    "v_max": "largest value",
    "g_max": "jobs in the largest group",
    "w_max": "largest penalty",
}
QUICK, SLOW, TOO_LARGE, RULED_OUT = "quick", "slow", "too large", "ruled out"
MIP_CAVEAT = (
    "The running times of the two integer programs need a special n-fold algorithm, here the back end 'nfold', which "
    "suits two or three people. By default a MIP solver runs the same programs: it is exact and reaches further, but "
    "it does not inherit those bounds."
)

# Up to these sizes the solvers proved the benchmark's instances within the default 10 s (docs/benchmarks.md).
QUICK_DP_JOBS = 20
QUICK_SCHEDULES = 3_000
QUICK_COLUMNS = 60
COARSE_VALUES, QUICK_COARSE_AGENTS, QUICK_COARSE_COLUMNS = 20, 5, 2_500

# A regime's name, solvers, parameters, running time and size.
About = tuple[str, tuple[str, ...], dict[str, int], str, str]


@dataclass(frozen=True)
class Regime:
    name: str
    solvers: tuple[str, ...]
    parameters: dict[str, int]
    running_time: str  # in TeX
    size: str
    verdict: str
    reason: str
    obstacle: str | None = None  # the parameter that stands in the way
    remedy: str | None = None
    voided_by: tuple[str, ...] = ()  # the rules under which the running time does not hold


@dataclass(frozen=True)
class Regimes:
    """Durations, values and penalties are counted in whole steps: 12.50 among prices in cents is 1250."""

    parameters: dict[str, int]
    regimes: tuple[Regime, ...]
    refusals: dict[str, str | None]
    recommendation: str
    guarantees: tuple[str, ...]
    kinds: dict[str, int]  # how many types of "jobs" and of "groups" there are; a released name

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def regimes(instance: Instance, solver: str = "auto") -> Regimes:
    """The instance's parameters, and what each regime would cost. A named solver narrows it to its own regime."""
    check_name(solver)
    problem, parameters = build_problem(instance), _parameters(instance)
    refused, rules = refusals(problem), effects(instance, problem)
    by_group, by_job = sizes.layered_shape(problem), sizes.deadline_shape(problem)
    described = (
        _few_jobs(problem, parameters, refused["dp"]),
        _small_groups(problem, parameters, by_group, refused["layered"]),
        _few_deadlines(problem, parameters, by_job, refused["deadline"]),
    )
    found = tuple(
        replace(
            _within_the_rules(regime, problem, refused),
            voided_by=tuple(effect.rule for effect in rules if regime.name in effect.voids),
        )
        for regime in described
        if solver in ("auto", *regime.solvers)
    )
    quick = [f"'{regime.solvers[0]}'" for regime in found if regime.verdict == QUICK]
    recommendation = "Use 'auto': it answers first, and says how far off it may be. " + (
        f"To check it against the paper's algorithms, {listed(quick)} should be quick here."
        if quick
        else "None of the paper's algorithms is likely to finish quickly here."
    )
    types = {"jobs": by_job.blocks, "groups": by_group.blocks}
    return Regimes(parameters, found, refused, recommendation, (*map(str, rules), OBJECTIVES_NOTE), types)


def _parameters(instance: Instance) -> dict[str, int]:
    columns = instance.columns
    parameters = {
        "n": len(instance.jobs),
        "m": len(instance.agents),
        "#d": len(np.unique(columns.deadline[(columns.deadline != NO_DEADLINE) & ~columns.fixed])),
        "p_max": int(columns.duration.max()),
        "v_max": int(np.abs(instance.values).max()),
        "g_max": int(np.bincount(columns.group).max()),
    }
    return parameters | ({"w_max": int(columns.penalty.max())} if instance.has_penalties else {})


def _chosen(parameters: dict[str, int], *names: str) -> dict[str, int]:
    return {name: parameters[name] for name in names if name in parameters}


def _within_the_rules(regime: Regime, problem: Problem, refused: dict[str, str | None]) -> Regime:
    """No size helps a solver that cannot keep one of the table's rules."""
    if not (problem.links_agents or problem.conditions.bind):
        return regime
    if fitting := tuple(solver for solver in regime.solvers if not refused[solver]):
        return replace(regime, solvers=fitting)
    reason = " ".join(f"'{solver}' cannot take it: {refused[solver]}." for solver in regime.solvers)
    return replace(regime, verdict=RULED_OUT, reason=reason, obstacle=None, remedy=None)


def _few_jobs(problem: Problem, parameters: dict[str, int], refusal: str | None) -> Regime:
    size = f"{rough(sizes.table_cells(problem))} table cells; {rough(sizes.partition_count(problem))} partitions"
    about = FEW_JOBS, ("dp", "matching"), _chosen(parameters, "n"), r"2^{O(n)} \cdot poly(|I|)", size
    if problem.jobs <= QUICK_DP_JOBS:
        return Regime(*about, QUICK, "There are few enough jobs to consider every set of them.")
    remedy = f"Divide each group on its own, or join small jobs, to reach {QUICK_DP_JOBS} jobs or fewer."
    reason = f"The table doubles with every job, and there are {problem.jobs:,}."
    return Regime(*about, TOO_LARGE if refusal else SLOW, reason, "n", remedy)


def _size(shape: Shape, columns: str) -> str:
    return f"{shape.global_rows + shape.blocks:,} rows × {columns}, in {counted(shape.blocks, 'block')}"


def _small_groups(problem: Problem, parameters: dict[str, int], shape: Shape, refusal: str | None) -> Regime:
    about = (
        SMALL_GROUPS,
        ("layered",),
        _chosen(parameters, "m", "g_max", "v_max", "w_max"),
        r"(groups \cdot m^g)^{1+o(1)} \cdot (m g v)^{O(m^2)}",
        _size(shape, f"{rough(shape.columns)} schedules"),
    )
    if shape.columns <= QUICK_SCHEDULES and not refusal:
        reason = f"With {counted(shape.blocks, 'group type')}, there are few enough schedules to list."
        return _unless_numbers_are_large(about, problem, reason)
    verdict, largest = TOO_LARGE if refusal else SLOW, parameters["g_max"]
    if shape.columns <= QUICK_SCHEDULES:
        reason = f"The rules that span groups take {shape.global_rows:,} rows."
        return Regime(*about, verdict, reason, "m", "Divide each week or each team on its own.")
    bins = problem.usable_bins
    fitting = [size for size in range(1, 30) if math.ceil(problem.jobs / size) * bins**size <= QUICK_SCHEDULES]
    remedy = (
        f"Split by day or shift into groups of at most {max(fitting)} jobs."
        if fitting
        else "Split into much smaller groups, and divide a few of them at a time."
    )
    among = f" in {shape.blocks:,} group types" if shape.blocks > 1 else ""
    reason = f"Groups of up to {counted(largest, 'job')} make {rough(shape.columns)} schedules to try{among}."
    return Regime(*about, verdict, reason, "g_max" if largest > 1 else "m", remedy)


def _few_deadlines(problem: Problem, parameters: dict[str, int], shape: Shape, refusal: str | None) -> Regime:
    about = (
        FEW_DEADLINES,
        ("deadline",),
        _chosen(parameters, "m", "#d", "p_max", "v_max", "w_max"),
        r"(\#d \cdot m \cdot max(p, v))^{O(\#d^2 m^3)} \cdot n^{1+o(1)}",
        _size(shape, f"{shape.columns:,} columns"),
    )
    if refusal:
        by_rows = shape.columns <= sizes.MOST_COLUMNS
        remedy = "Round the deadlines to a few values." if by_rows else "Divide each day or each team on its own."
        return Regime(*about, TOO_LARGE, f"{refusal.capitalize()}.", "#d" if by_rows else "m", remedy)
    opening = f"With {counted(shape.blocks, 'job type')}"
    coarse = np.abs(problem.table[:-1]).max() <= COARSE_VALUES
    if shape.columns <= QUICK_COLUMNS:
        return _unless_numbers_are_large(about, problem, f"{opening}, the program is small.")
    if coarse and problem.agents <= QUICK_COARSE_AGENTS and shape.columns <= QUICK_COARSE_COLUMNS:
        return _unless_numbers_are_large(about, problem, f"{opening}, the program is small for values this coarse.")
    if not coarse:
        reason = f"{opening} and values this fine, a MIP solver finds it hard to prove that a split is the best."
        return Regime(*about, SLOW, reason, "v_max", "Use coarser values, such as ratings from 1 to 10.")
    reason = f"{opening} and this many people, a MIP solver may need long to prove the best split."
    return Regime(*about, SLOW, reason, "m", "Divide each day or each team on its own.")


def _unless_numbers_are_large(about: About, problem: Problem, reason: str) -> Regime:
    numbers = {"v_max": problem.table[:-1], "p_max": problem.rows.runs.size, "w_max": problem.table[-1]}
    for name in _chosen(about[2], *numbers):
        magnitudes = np.abs(numbers[name])
        if magnitudes.max(initial=0) > MIP.coefficient or magnitudes.sum(axis=-1).max() > MIP.total * problem.agents:
            reason = "It runs, but with numbers this large a MIP solver's tolerance could decide, so it proves little."
            return Regime(*about, SLOW, reason, name, "Use coarser numbers, with at most five digits.")
    return Regime(*about, QUICK, reason)
