"""An allocation from one agent's point of view."""

import threading

import numpy as np

from mms.analysis.changes import pin
from mms.analysis.difference import difference
from mms.analysis.verdict import VALUE_LABELS, value_text
from mms.api import solve
from mms.model.numbers import amount_text, counted
from mms.model.result import Result


def story(result: Result, index: int) -> str:
    """The result must have an allocation and shares."""
    instance, agent, share = result.instance, result.agents[index], result.shares[index]
    low, high = share.range
    scaled = ", scaled to your entitlement," if instance.has_entitlements else ""
    bundles = counted(len(instance.agents), "bundle")
    if share.proved:
        split = (
            f"This is the best split into {bundles} that you could have made. Its worst bundle{scaled} is "
            f"worth {amount_text(low)} to you: that is your fair share."
        )
    else:
        split = (
            f"This is the best split into {bundles} found for you. Its worst bundle{scaled} is worth "
            f"{amount_text(low)} "
            f"to you, and no split does better than {amount_text(high)}, so your fair share lies between the two."
        )
    at_least = "" if share.proved else "at least "
    if agent.value > high:
        outcome = f"{at_least}{amount_text(agent.value - high)} better than your share"
    elif agent.value < low:
        outcome = f"{at_least}{amount_text(low - agent.value)} short of your share"
    else:
        outcome = "exactly your share" if share.proved else "within that range"
    return f"{split} You get {counted(len(agent.jobs), 'job')} worth {amount_text(agent.value)}, which is {outcome}."


def wished_for(result: Result, index: int) -> list[str]:
    """The jobs that the agent does not get, most valued first."""
    order = np.argsort(-result.instance.values[index], kind="stable")
    return [result.instance.job_names[job] for job in order[np.asarray(result.owners != index)[order]].tolist()]


def why_not(
    result: Result, agent: str, job: str, time_limit: float = 10, stop: threading.Event | None = None
) -> Result:
    """The best allocation in which the agent does get the job."""
    # An unproved allocation would be reshuffled by any further search, which would hide what this job changes.
    steady = result.status != "optimal" or not result.pareto_optimal
    return solve(
        pin(result.instance, job, agent),
        result.objective,
        time_limit=time_limit,
        previous=result,
        fewest_moves=steady,
        stop=stop,
    )


def why_not_text(result: Result, forced: Result, agent: str, name: str) -> str:
    job = result.instance.jobs[result.instance.job_index(name)]
    rule = (
        f"It is pinned to {job.pinned}. " if job.pinned else f"{agent} is excluded from it. " * (agent in job.excluded)
    )
    return rule + "Without that rule: " * bool(rule) + _consequences(result, forced)


def _consequences(result: Result, forced: Result) -> str:
    if forced.owners is None:
        return (
            "Then no schedule fits all the jobs."
            if forced.status == "infeasible"
            else "No schedule was found that way in the time."
        )
    objective = result.objective
    before, after = (value_text(objective, side.value) for side in (result, forced))
    measure = VALUE_LABELS[objective].lower()
    if forced.value != result.value:
        cost = f"The {measure} would go from {before} to {after}."
    elif (forced.penalty, forced.total) != (result.penalty, result.total):
        tie = "penalty" if forced.penalty != result.penalty else "total"
        before, after = (amount_text(getattr(side, tie)) for side in (result, forced))
        cost = f"It would be as fair, but the {tie} would go from {before} to {after}."
    else:
        cost = "It would be just as fair, with the same total value: this was a tie."
    doubt = (
        ""
        if result.status == forced.status == "optimal"
        else " These are the best allocations found, not proved the best."
    )
    return f"{cost} {difference(result, forced).summary}{doubt}"
