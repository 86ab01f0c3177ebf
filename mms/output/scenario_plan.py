"""A plan within a scenario file. Its listed jobs are stored only as far as they differ from the scenario's table."""

import json
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mms.model.instance import Instance, Ints
from mms.model.jobs import Job
from mms.plans.file.reading import plan_from
from mms.plans.file.writing import plan_data
from mms.plans.job_list import JobList
from mms.plans.plan import Plan


def stored_plan(plan: Plan, table: Instance, job_entry: Callable[[Job], Any]) -> dict[str, Any]:
    listed, scale = plan.listed, math.lcm(plan.listed.scale, table.scale)
    places = [table.job_index(job.name) for job in listed.jobs]
    values, usual = listed.in_scale(scale)
    jobs = zip(listed.jobs, places, strict=True)
    return {
        "file": json.loads(json.dumps(plan_data(plan, with_jobs=False), default=str)),
        "jobs": places,
        "other_jobs": {str(place): job_entry(job) for job, place in jobs if job != table.jobs[place]},
        "scale": scale,
        "values": _unlike(values, _of_table(table, places, scale)),
        "usual": _unlike(usual, values),
    }


def _of_table(table: Instance, places: list[int], scale: int) -> Ints:
    return JobList(table.jobs, table.values, table.values, table.scale).in_scale(scale)[0][:, places]


def _unlike(matrix: Ints, base: Ints) -> list[list[int]] | None:
    return None if np.array_equal(matrix, base) else matrix.tolist()


def loaded_plan(stored: dict[str, Any], table: Instance, read_job: Callable[[Any], Job]) -> Plan:
    places, scale, others = stored["jobs"], stored["scale"], stored["other_jobs"]
    if type(scale) is not int or scale < 1 or scale % table.scale:
        raise ValueError("the plan's scale")
    jobs = tuple(read_job(others[str(place)]) if str(place) in others else table.jobs[place] for place in places)
    values = _matrix(stored["values"], _of_table(table, places, scale))
    listed = JobList(jobs, values, _matrix(stored["usual"], values), scale)
    plan = plan_from(stored["file"], listed if jobs else None, rhythm=None)
    if plan.names != table.agents or any(job.name not in table.job_positions for job in jobs):
        raise ValueError("the plan's people or jobs")
    return plan


def _matrix(given: Any, base: Ints) -> Ints:
    if given is None:
        return base
    if (matrix := np.array(given)).shape != base.shape or matrix.dtype.kind != "i":
        raise ValueError("the plan's values")
    return matrix
