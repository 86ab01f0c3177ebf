"""The paper's hardness reductions, as instance generators. docs/paper.md says where they depart from the print."""

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from mms.model.errors import InputError
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.numbers import Exact, simplest
from mms.model.size_limits import check_size

Clauses = Sequence[Sequence[int]]
PAIR = ("Machine 1", "Machine 2")


class Reduction(NamedTuple):
    """The source problem's answer is yes exactly when the targets can be met."""

    instance: Instance
    targets: dict[str, Exact]


def _literal(literal: int) -> str:
    return f"x{literal}" if literal > 0 else f"not x{-literal}"


def _sat_jobs(clauses: Clauses) -> tuple[list[str], list[tuple[str, int, set[str]]]]:
    """The machines, and each job's name, size and the machines that it belongs on."""
    literals = Counter(literal for clause in clauses for literal in set(clause))
    if not clauses or 0 in literals or not all(1 <= len(set(clause)) <= 3 for clause in clauses):
        raise InputError("Each clause needs one to three literals, written as non-zero numbers.")
    if max(literals.values()) > 2:
        raise InputError("In 3-SAT' a literal may occur in at most two clauses.")
    variables = sorted({abs(literal) for literal in literals})
    machines = [_literal(sign * variable) for variable in variables for sign in (1, -1)]
    jobs = [(f"set x{variable}", 2, {_literal(variable), _literal(-variable)}) for variable in variables]
    for number, clause in enumerate(clauses, 1):
        machine = f"clause {number}"
        machines.append(machine)
        jobs += [
            (f"{_literal(literal)} in {machine}", 1, {machine, _literal(literal)}) for literal in sorted(set(clause))
        ]
        if len(set(clause)) < 3:
            jobs.append((f"filler of {machine}", 3 - len(set(clause)), {machine}))
    return machines, jobs


def sat_by_deadlines(clauses: Clauses) -> Reduction:
    """3-SAT' with d_max = p_max = 2 and v_max = 1. The machine of a false literal is filled by its variable's job."""
    machines, jobs = _sat_jobs(clauses)
    values = [[0 if machine in homes else -1 for _, _, homes in jobs] for machine in machines]
    instance = Instance.build(machines, [Job(name, "", size, 2) for name, size, _ in jobs], values)
    return Reduction(instance, dict.fromkeys(machines, 0))


def sat_by_values(clauses: Clauses) -> Reduction:
    """3-SAT' with g_max = 1 and v_max = 3: sizes become chores, so that no two jobs need share a group."""
    machines, jobs = _sat_jobs(clauses)
    values = [[-size if machine in homes else -3 for _, size, homes in jobs] for machine in machines]
    return Reduction(
        Instance.build(machines, [Job(name, name) for name, _, _ in jobs], values), dict.fromkeys(machines, -2)
    )


def _half(numbers: Sequence[int]) -> Exact:
    if not numbers or min(numbers) < 1:
        raise InputError("Give one or more whole numbers above zero.")
    return simplest(Fraction(sum(numbers), 2))


def _on_two_machines(jobs: list[Job], values: Sequence[int], target: Exact) -> Reduction:
    return Reduction(Instance.build(PAIR, jobs, [values, values]), dict.fromkeys(PAIR, target))


def partition_by_values(numbers: Sequence[int]) -> Reduction:
    """Partition with m = 2 and no schedule."""
    return _on_two_machines([Job(f"s{index + 1}") for index in range(len(numbers))], numbers, _half(numbers))


def _by_durations(numbers: Sequence[int]) -> list[Job]:
    half = _half(numbers)
    return [Job(f"s{index + 1}", "", number, half) for index, number in enumerate(numbers)]


def partition_by_durations(numbers: Sequence[int]) -> Reduction:
    """Partition as bare feasibility, one job a number: the lower bound under the exponential time hypothesis."""
    return _on_two_machines(_by_durations(numbers), [0] * len(numbers), 0)


def equal_cardinality_partition(numbers: Sequence[int]) -> Reduction:
    """m = 2, one deadline and v_max = 1."""
    return _on_two_machines(_by_durations(numbers), [1] * len(numbers), Fraction(len(numbers), 2))


def partition_by_batches(numbers: Sequence[int]) -> Reduction:
    """m = 2, p_max = 12 and v_max = 1. A number s becomes 2s jobs, so the size is only pseudo-polynomial."""
    half = _half(numbers)
    check_size(2, 2 * sum(numbers))
    jobs, values, offset = [], [], 0
    for index, number in enumerate(numbers, 1):
        # The fillers run two minutes out of step, so they cannot trade places with the valued jobs.
        for part, durations in (
            ("unit", [10] * number),
            ("filler", [8, *[10] * (number - 2), 12] if number > 1 else [10]),
        ):
            end = offset
            for position, duration in enumerate(durations, 1):
                end += duration
                jobs.append(Job(f"s{index} {part} {position}", "", duration, end))
                values.append(int(part == "unit"))
        offset += 10 * number
    return _on_two_machines(jobs, values, half)


def partition_by_layers(numbers: Sequence[int]) -> Reduction:
    """m = 2 and g_max = 2: each number and a worthless twin form a group."""
    jobs = [
        Job(f"s{index + 1}{twin}", f"layer {index + 1}", 1, 1)
        for index in range(len(numbers))
        for twin in ("", " twin")
    ]
    return _on_two_machines(jobs, [value for number in numbers for value in (number, 0)], _half(numbers))


def without_envy_freeness(jobs: int) -> Instance:
    """The only schedule gives one machine all that has value, so no allocation is EF-k for k ≤ n − 2."""
    small = [Job(f"Short job {index}", "", 1, jobs - 1) for index in range(1, jobs)]
    return Instance.build(PAIR, [*small, Job("Long job", "", jobs - 1, jobs - 1)], [[1] * (jobs - 1) + [0]] * 2)


SAT_REDUCTIONS: dict[str, Callable[[Clauses], Reduction]] = {
    "3-SAT' by deadlines": sat_by_deadlines,
    "3-SAT' by values": sat_by_values,
}
NUMBER_REDUCTIONS: dict[str, Callable[[Sequence[int]], Reduction]] = {
    "Partition by values": partition_by_values,
    "Partition by durations": partition_by_durations,
    "Partition by batches": partition_by_batches,
    "Partition by layers": partition_by_layers,
    "Equal-Cardinality Partition": equal_cardinality_partition,
}


def reduction_from_text(name: str, text: str) -> Reduction:
    """Numbers separated by spaces or commas; for a formula, clauses separated by semicolons."""
    try:
        lists = [
            [int(word) for word in part.replace(",", " ").split()]
            for part in text.replace("−", "-").split(";")
            if part.strip()
        ]
    except ValueError:
        raise InputError("Write whole numbers only, separated by spaces.") from None
    if name in SAT_REDUCTIONS:
        return SAT_REDUCTIONS[name](lists)
    return NUMBER_REDUCTIONS[name]([number for part in lists for number in part])
