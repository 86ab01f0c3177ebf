"""An allocation from one person's point of view."""

import threading

import numpy as np

from mms.api import solve
from mms.comparing.difference import difference
from mms.comparing.evenness import sorted_standings
from mms.explaining.infeasibility import plain_causes
from mms.model.instance import NOBODY, Instance
from mms.model.numbers import amount_text, counted
from mms.model.reshape import with_settings_of
from mms.model.result import Result
from mms.model.rules.owners import LEAST, kept_sentence
from mms.plans.compiling import compiled
from mms.plans.edits.jobs import exclude, pin
from mms.plans.plan import Plan
from mms.plans.proposal import plan_of
from mms.words.figures import Figures
from mms.words.obstacles import obstacles
from mms.words.verdict import why_zero


def has_personal_rules(instance: Instance) -> bool:
    rules = (*instance.limits, *instance.patterns, *instance.same_all_week)
    named = any(getattr(rule, "agents", None) and not getattr(rule, "soft", False) for rule in rules)
    return named or bool(instance.reserves) or instance.has_past_work or not instance.available.all()


def story(result: Result, index: int) -> str:
    """The result must have an allocation and shares."""
    figures, share = Figures(result.instance), result.shares[index]
    if share.of_a_reserve:
        jobs = counted(len(result.agents[index].jobs), "job")
        return f"You are a reserve, so you have no {figures.share.noun}. You get what the others cannot do: {jobs}."
    sentences = [_split(result, index, figures)]
    if share.range == (0, 0):
        sentences.append(f"It is 0 because, by your values, {why_zero(result.instance, index)}.")
    sentences += [_outcome(result, index, figures), *_past_work(result, index, figures)]
    if result.agents[index].value < share.range[0]:
        sentences += obstacles(result, [index])
    return " ".join(sentences)


def _split(result: Result, index: int, figures: Figures) -> str:
    instance, share = result.instance, result.shares[index]
    low, high = map(figures.amount.text, share.range)
    split = f"This is the best split into {counted(len(instance.regulars), 'bundle')}"
    rules = ", within everyone's rules" if has_personal_rules(instance) else ""
    scaled = ", scaled to your entitlement," if instance.has_entitlements else ""
    worst = f"Its heaviest bundle{scaled} is a load of" if figures.loads else f"Its worst bundle{scaled} is worth"
    if share.proved:
        return f"{split} that you could have made{rules}. {worst} {low} to you: that is your {figures.share.noun}."
    return (
        f"{split} found for you{rules}. {worst} {low} to you, and no split does better than {high}, "
        f"so your {figures.share.noun} lies between the two."
    )


def _outcome(result: Result, index: int, figures: Figures) -> str:
    agent, share = result.agents[index], result.shares[index]
    low, high = share.range
    at_least = "" if share.proved else "at least "
    yours = "your fair load" if figures.loads else "your share"
    better, worse = ("less than", "more than") if figures.loads else ("better than", "short of")
    if agent.value > high:
        outcome = f"{at_least}{amount_text(agent.value - high)} {better} {yours}"
    elif agent.value < low:
        outcome = f"{at_least}{amount_text(low - agent.value)} {worse} {yours}"
    else:
        outcome = f"exactly {yours}" if share.proved else "within that range"
    worth = "with a load of" if figures.loads else "worth"
    return f"You get {counted(len(agent.jobs), 'job')} {worth} {figures.amount.text(agent.value)}, which is {outcome}."


def _past_work(result: Result, index: int, figures: Figures) -> list[str]:
    done = result.instance.columns.done_by == index
    if not done.any():
        return []
    amount = figures.amount.text(result.instance.worth(index, done))
    return [f"That includes {counted(int(done.sum()), 'job')} already done, with a {figures.amount.noun} of {amount}."]


def wished_for(result: Result, index: int) -> list[str]:
    """The jobs still to be done that the person has no place in, most valued first; one place of each."""
    instance = result.instance
    own = np.asarray(result.owners == index)
    seen = {instance.jobs[job].place_of for job in np.flatnonzero(own)}
    order = np.argsort(-instance.values[index], kind="stable")
    names = []
    for job in (instance.jobs[job] for job in order[(~own & (instance.columns.done_by == NOBODY))[order]].tolist()):
        if job.place_of is None or job.place_of not in seen:
            seen.add(job.place_of)
            names.append(job.name)
    return names


def burdens(result: Result, index: int) -> list[str]:
    """The chores that the person is given now, heaviest first."""
    instance = result.instance
    values = instance.values[index]
    jobs = np.flatnonzero((result.owners == index) & (values < 0) & (instance.columns.done_by == NOBODY))
    return [instance.job_names[job] for job in jobs[np.argsort(values[jobs], kind="stable")].tolist()]


def ruled_out(result: Result, agent: str, name: str) -> str | None:
    """Why the job cannot be the person's whatever else moves, if the table says so."""
    job = result.instance.jobs[result.instance.job_index(name)]
    if job.done_by is not None:
        return f"It was done by {job.done_by}, and stays theirs."
    if result.instance.kept_owners[result.instance.job_index(name)] != NOBODY:
        return f"{kept_sentence(result.instance)}, and so does this."
    if agent in job.unavailable:
        return f"{agent} is unavailable for it. Everyone's share allows for that."
    index = result.instance.job_index(name)
    if (keeper := result.instance.locked_owners[index]) != NOBODY:
        return f"It is locked to {result.instance.agents[keeper]}."
    if not result.instance.locks_allow[result.instance.agent_index(agent), index]:
        return f"{agent} is locked, and gets nothing more."
    return None


def why_not(
    result: Result, agent: str, job: str, time_limit: float = 10, stop: threading.Event | None = None
) -> Result:
    """The best allocation in which the agent does get the job."""
    return _solve_like(result, pin(plan_of(result.instance), job, agent), time_limit, stop)


def why_them(
    result: Result, agent: str, job: str, time_limit: float = 10, stop: threading.Event | None = None
) -> Result:
    """The best allocation in which the agent is spared the job, and any other place of it."""
    return _solve_like(result, exclude(plan_of(result.instance), job, agent), time_limit, stop)


def _solve_like(result: Result, plan: Plan, time_limit: float, stop: threading.Event | None) -> Result:
    changed = with_settings_of(compiled(plan), result.instance)  # the spreading does not follow a mere question
    # An unproved allocation would be reshuffled by any further search, which would hide what this job changes.
    # Under even ties, proved standings come before the moves anyway.
    steady = result.status != "optimal" or not result.pareto_optimal or result.ties == "even"
    return solve(
        changed,
        result.objective,
        time_limit=time_limit,
        ties=result.ties,
        previous=result,
        fewest_moves=steady,
        stop=stop,
    )


def why_not_text(result: Result, forced: Result, agent: str, name: str) -> str:
    """What `why_not` or `why_them` found."""
    if reason := ruled_out(result, agent, name):
        return reason
    job = result.instance.jobs[result.instance.job_index(name)]
    if not job.pinned and agent not in job.excluded:
        return _consequences(result, forced)
    rule = f"It is pinned to {job.pinned}." if job.pinned else f"{agent} is excluded from it."
    return f"{rule} Without that rule: {_consequences(result, forced)}"


def _cost(result: Result, forced: Result) -> str:
    figures = Figures(result.instance)
    measure = figures.of(result.objective)
    if forced.instance.budget == LEAST and forced.penalty != result.penalty:
        return f"The open places would go from {len(result.open_places)} to {len(forced.open_places)}."
    if (jobs := forced.instance.most_reserve_jobs) != result.instance.most_reserve_jobs:
        return f"The reserves' jobs would go from {result.instance.most_reserve_jobs} to {jobs}."
    if forced.value != result.value:
        return f"The {measure.noun} would go from {measure.text(result.value)} to {measure.text(forced.value)}."
    if forced.penalty != result.penalty:
        before, after = (amount_text(side.penalty) for side in (result, forced))
        return f"It would be as fair, but the penalty would go from {before} to {after}."
    if result.ties == "even" and (now := sorted_standings(result)) != (then := sorted_standings(forced)):
        return "It would be as fair, but less even." if then < now else "It would be as fair, and more even."
    if len(forced.breaches) != len(result.breaches) and (result.ties == "even" or forced.total == result.total):
        return f"It would be as fair, but the breaches would go from {len(result.breaches)} to {len(forced.breaches)}."
    if forced.total != result.total:
        before, after = (figures.total.text(side.total) for side in (result, forced))
        return f"It would be as fair, but the {figures.total.noun} would go from {before} to {after}."
    return f"It would be just as fair, with the same {figures.total.noun}: this was a tie."


def _consequences(result: Result, forced: Result) -> str:
    if forced.status == "infeasible":
        return " ".join(["Then no schedule fits all the jobs.", *plain_causes(forced.instance)[:1]])
    if forced.owners is None:
        return "No schedule was found that way in the time."
    doubt = (
        ""
        if result.status == forced.status == "optimal"
        else " These are the best allocations found, not proved the best."
    )
    return f"{_cost(result, forced)} {difference(result, forced).summary}{doubt}"
