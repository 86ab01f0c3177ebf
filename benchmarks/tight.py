"""Tables with little room: spare places, full timetables, and few jobs to a bundle under tight deadlines."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.random import Generator

import mms
from benchmarks.families import generate
from benchmarks.inputs import Inputs, gap, header, row, with_settings
from benchmarks.measures import QUALITY_LIMIT, alpha_beside_baseline, beside
from benchmarks.teams import LIMIT, best_baseline, figure, first_roster
from mms.model.instance import Instance
from mms.model.jobs import Job

SEEDS = 5
REVIEWS_A_PAPER, REQUIRED_PLACES, PLACES = 3, 2, 4
TOPICS, SILENT_PART, AFFINITY_SCALE = 12, 0.25, 10_000
ONE_LEAVES_IN = 6
MINUTES_A_DAY, SHORTEST_TASK, USUAL_TASK, LONGEST_TASK, LONGEST_GAP = 1440, 10, 100, 190, 30


def reviewers(papers: int, seed: int) -> Instance:
    """Each reviewer has two places to fill and two to spare, and those to fill are just enough for the papers.

    Affinities lie between −1 and 1. A quarter of the reviewers have no profile, and are worth nothing to any paper.
    """
    random, people = np.random.default_rng([seed, papers]), papers * REVIEWS_A_PAPER // REQUIRED_PLACES
    subjects, expertise = (random.normal(size=(count, TOPICS)) for count in (papers, people))
    affinity = np.tanh(subjects @ expertise.T / TOPICS) * (random.random(people) > SILENT_PART)
    jobs = [
        Job(f"reviewer{person}/{place}", penalty=None if place <= REQUIRED_PLACES else 0, place_of=f"reviewer{person}")
        for person in range(1, people + 1)
        for place in range(1, PLACES + 1)
    ]
    values = np.rint(affinity * AFFINITY_SCALE).astype(np.int64).repeat(PLACES, axis=1)
    instance = Instance(tuple(f"paper{paper + 1}" for paper in range(papers)), tuple(jobs), values, AFFINITY_SCALE)
    return instance.replace(budget=0, limits=[{"at_least": REVIEWS_A_PAPER, "at_most": REVIEWS_A_PAPER}])


def full_day(workers: int, seed: int, skilled: float = 0.2, busy: float = 0.9) -> Instance:
    """A planted timetable fills the day of the `busy` part of the workers. Each can do the `skilled` part of the rest.

    A task costs everyone its duration.
    """
    random, jobs = np.random.default_rng([seed, workers]), list[Job]()
    names = tuple(f"worker{worker + 1}" for worker in range(workers))
    for worker in names[: round(busy * workers)]:
        for start, duration in _planted_day(random):
            unable = frozenset(name for name in names if random.random() > skilled) - {worker}
            jobs.append(Job(f"task{len(jobs) + 1}", duration=duration, start=start, unavailable=unable))
    jobs = [jobs[index] for index in random.permutation(len(jobs))]
    return Instance(names, tuple(jobs), np.tile([-int(job.duration) for job in jobs], (workers, 1)))


def _planted_day(random: Generator) -> Iterator[tuple[int, int]]:
    start = int(random.integers(LONGEST_GAP))
    while start + SHORTEST_TASK <= MINUTES_A_DAY:
        duration = min(int(random.triangular(SHORTEST_TASK, USUAL_TASK, LONGEST_TASK)), MINUTES_A_DAY - start)
        yield start, duration
        start += duration + int(random.integers(LONGEST_GAP))


def with_jobs(instance: Instance, kept: list[bool]) -> Instance:
    jobs = tuple(job for job, keep in zip(instance.jobs, kept, strict=True) if keep)
    return replace(instance, jobs=jobs, values=instance.values[:, kept])


def without_spare_places(instance: Instance) -> Instance:
    return with_jobs(instance, [job.penalty is None for job in instance.jobs])


def with_fewer_reviewers(instance: Instance) -> Instance:
    """A sixth fewer, so that spare places are needed."""
    people = list(dict.fromkeys(job.place_of for job in instance.jobs))
    leaving = set(people[ONE_LEAVES_IN - 1 :: ONE_LEAVES_IN])
    return with_jobs(instance, [job.place_of not in leaving for job in instance.jobs])


def _files(inputs: Inputs, pattern: str) -> Iterator[tuple[str, Instance]]:
    for path in inputs.data(f"../bench/tight/{pattern}"):
        yield path.stem, with_settings(path)


def _equal_amounts(instance: Instance) -> tuple[str, ...]:
    """Our value, the better baseline's, our bound and our gap."""
    result, theirs = mms.solve(instance, "egalitarian", time_limit=LIMIT), best_baseline(instance)
    if result.value is None:
        return "none found", figure(theirs), "", ""
    values = beside(Fraction(result.value), [] if theirs is None else [Fraction(theirs)], 3)
    return *values, figure(result.bound), gap(result.value, result.bound)


def spare_places(inputs: Inputs) -> Iterator[str]:
    """Equal amounts. The first two lines of a table are one problem, stated in two ways."""
    yield header("Table", "Stated", "Worst-off", "Baseline", "Bound", "Gap")
    for name, instance in (*_files(inputs, "spare_*.csv"), ("reviewers_120", reviewers(120, inputs.seed))):
        yield row(name, "with spare places", *_equal_amounts(instance))
        yield row(name, "without them", *_equal_amounts(without_spare_places(instance)))
        yield row(name, "with a sixth fewer reviewers", *_equal_amounts(with_fewer_reviewers(instance)))


def full_days(inputs: Inputs) -> Iterator[str]:
    """Equal amounts, where anyone can do one task in five."""
    yield header("Table", "Tasks", "First roster", "Worst-off", "Baseline", "Bound", "Gap")
    drawn = [(f"day_{workers}", full_day(workers, inputs.seed)) for workers in (44, 88)]
    drawn.append(("day_70, nobody to spare", full_day(70, inputs.seed, busy=1)))
    for name, instance in (*_files(inputs, "full_day_*.csv"), *drawn):
        yield row(name, len(instance.jobs), f"{first_roster(instance):.2f} s", *_equal_amounts(instance))


def seeds(inputs: Inputs) -> Iterator[str]:
    """As `quality`, over five of the solver's seeds, and then on four more draws."""
    yield header("Instance", "α", "Baseline", "Gap", "Least α of five seeds", "Its gap")
    for name in ("fixed_8x300", "mixed_8x60"):
        instance = inputs.instance(name)
        results = [mms.solve(instance, time_limit=QUALITY_LIMIT, seed=seed) for seed in range(SEEDS)]
        worst, (cells, theirs) = min(results, key=lambda result: result.value or 0), alpha_beside_baseline(results[0])
        least, lead = beside(Fraction(worst.value or 0), theirs, 4)
        yield row(name, cells[0], lead, cells[2], least, gap(worst.value, worst.bound))
        for draw in range(inputs.seed + 1, inputs.seed + SEEDS):
            result = mms.solve(generate(name, draw), time_limit=QUALITY_LIMIT)
            yield row(f"{name}, draw {draw}", *alpha_beside_baseline(result)[0], "", "")
