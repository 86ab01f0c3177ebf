"""Jobs that are given one by one, with everyone's values."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from mms.model.columns import Ints
from mms.model.jobs import Job
from mms.model.numbers import Exact, decimal_scale
from mms.model.size_limits import check_sum


@dataclass(frozen=True, eq=False)
class JobList:
    """Person i values job j at `values[i, j] / scale`. `usual` is what such a job is worth in a later period."""

    jobs: tuple[Job, ...]
    values: Ints
    usual: Ints
    scale: int = 1

    def __post_init__(self) -> None:
        values, usual, scale = self.values, self.usual, self.scale
        while scale % 10 == 0 and not (values % 10).any() and not (usual % 10).any():
            values, usual, scale = values // 10, usual // 10, scale // 10
        for name, matrix in (("values", values), ("usual", usual)):
            check_sum(np.abs(matrix).max(initial=0), "values")
            object.__setattr__(self, name, np.asarray(matrix, dtype=np.int64))
        object.__setattr__(self, "scale", scale)

    @classmethod
    def of(cls, jobs: Iterable[Job], columns: Sequence[Sequence[Exact]], people: int) -> "JobList":
        """From exact values, a column for each job."""
        scale = decimal_scale(value for column in columns for value in column)
        scaled = np.array([[int(value * scale) for value in column] for column in columns], dtype=object)
        values = scaled.reshape(len(columns), people).T
        return cls(tuple(jobs), values, values, scale)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, JobList) or self.jobs != other.jobs:
            return False
        scale = math.lcm(self.scale, other.scale)
        return all(map(np.array_equal, self.in_scale(scale), other.in_scale(scale)))

    def __hash__(self) -> int:
        return hash(self.jobs)

    @cached_property
    def positions(self) -> dict[str, int]:
        return {job.name: index for index, job in enumerate(self.jobs)}

    def value(self, person: int, job: int) -> Fraction:
        return Fraction(int(self.values[person, job]), self.scale)

    def in_scale(self, scale: int) -> tuple[Ints, Ints]:
        """The values and the usual ones. In a finer scale they are Python's integers, which cannot overflow."""
        if scale == self.scale:
            return self.values, self.usual
        factor = scale // self.scale
        return self.values.astype(object) * factor, self.usual.astype(object) * factor

    def only(self, jobs: Iterable[int]) -> "JobList":
        kept = list(jobs)
        return JobList(tuple(self.jobs[job] for job in kept), self.values[:, kept], self.usual[:, kept], self.scale)

    def for_people(self, people: Iterable[int]) -> "JobList":
        rows = list(people)
        return replace(self, values=self.values[rows], usual=self.usual[rows])

    def joined(self, other: "JobList") -> "JobList":
        scale = math.lcm(self.scale, other.scale)
        values, usual = map(np.hstack, zip(self.in_scale(scale), other.in_scale(scale), strict=True))
        return JobList(self.jobs + other.jobs, values, usual, scale)

    def with_values(self, cells: Mapping[tuple[int, int], Exact], usual_too: bool = False) -> "JobList":
        """`cells` are by person and job."""
        if not cells:
            return self
        scale = math.lcm(self.scale, decimal_scale(cells.values()))
        values, usual = (matrix.astype(object) for matrix in self.in_scale(scale))
        for cell, value in cells.items():
            values[cell] = int(value * scale)
            if usual_too:
                usual[cell] = values[cell]
        return JobList(self.jobs, values, usual, scale)


NO_JOBS = JobList.of([], [], 0)
