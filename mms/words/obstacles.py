"""Who falls short of their share, what holds them back, and how the others fare."""

from collections import defaultdict
from collections.abc import Iterator

from mms.model.numbers import amount_text, counted, listed
from mms.model.objectives import MAXIMISED
from mms.model.result import Result
from mms.words.figures import Figures

MOST_NAMED = 3
MOST_EXAMINED = 12


def falling_short(result: Result) -> list[int]:
    """Those who are certainly below their share, furthest first."""
    gaps = [share.range[0] - agent.value for agent, share in zip(result.agents, result.shares, strict=True)]
    return sorted((index for index in result.instance.regulars if gaps[index] > 0), key=lambda index: -gaps[index])


def shares_out_of_reach(result: Result) -> bool:
    """Whether the result proves that no allocation gives everyone their share."""
    if result.bound is None or result.objective == "egalitarian":
        return False
    return result.bound < 1 if result.objective in MAXIMISED else result.bound > 0


def shortfall_story(result: Result) -> list[str]:
    short = falling_short(result)
    if not short:
        return []
    figures = Figures(result.instance)
    return [_who(result, short, figures), *obstacles(result, short), *_the_others(result, short, figures)]


def _who(result: Result, short: list[int], figures: Figures) -> str:
    at_least = "" if result.shares_proved else "at least "
    gaps = [
        f"{agent.name} (by {at_least}{amount_text(agent.share.range[0] - agent.value)})"
        for agent in (result.agents[index] for index in short)
        if agent.share
    ]
    return f"{'Over a fair load' if figures.loads else 'Short of their share'}: {listed(gaps, MOST_NAMED)}."


def obstacles(result: Result, short: list[int]) -> list[str]:
    """What holds these people back.

    The split behind a share keeps every rule of the team and gives its maker their share. So only pins, exclusions,
    locks, pairs, what is kept, other people's claims or an unfinished search can keep anyone from it.
    """
    instance = result.instance
    if result.objective == "egalitarian":
        return ["Equal amounts take no account of shares."]
    if not shares_out_of_reach(result):
        remedy = "solving again, around what is locked," if result.by_hand else "a longer time limit"
        return [f"It is not proved that anyone must fall short: {remedy} may help."]
    reasons = []
    if instance.keeps_jobs:
        reasons.append("Shares take no account of what is kept, which narrows the choice.")
    if instance.locks:
        reasons.append("Shares take no account of what is locked, which narrows the choice.")
    if any(not pair.soft for pair in instance.pairs):
        reasons.append("Shares take no account of the rules on who works with whom, which narrow the choice.")
    if instance.has_pins:
        facts = _pin_facts(result, short[:MOST_EXAMINED])[:MOST_NAMED]
        reasons.append(
            f"Shares take no account of pins and exclusions, and {'; '.join(facts)}."
            if facts
            else "Shares take no account of pins and exclusions, and these narrow the choice for everyone."
        )
    elif not reasons:
        reasons.append("People's wishes clash: whoever is lifted to their share, someone else is left below theirs.")
    weights = list(instance.weights.values())
    if result.objective != "multiplicative" and weights[short[0]] < max(weights):
        reasons.append(f"The weights make a shortfall of {instance.agents[short[0]]} count for less than others'.")
    return reasons


def _pin_facts(result: Result, short: list[int]) -> list[str]:
    """People who are in the same position share a clause."""
    affected = defaultdict(list)
    for index in short:
        for clause, jobs in _pins_against(result, index):
            affected[clause, tuple(jobs)].append(result.instance.agents[index])
    return [
        clause.format(who=listed(names, MOST_NAMED), be="is" if len(names) == 1 else "are", jobs=_jobs_text(list(jobs)))
        for (clause, jobs), names in affected.items()
    ]


def _pins_against(result: Result, index: int) -> Iterator[tuple[str, list[str]]]:
    instance = result.instance
    name = instance.agents[index]
    pairs = zip(instance.jobs, instance.values[index].tolist(), strict=True)
    jobs = [(job, value) for job, value in pairs if (job.pinned or job.excluded) and job.done_by is None]
    if barred := [job.name for job, value in jobs if name in job.excluded and value > 0]:
        yield "{who} {be} excluded from {jobs}", barred
    if taken := [job.name for job, value in jobs if job.pinned not in (None, name) and value > 0]:
        yield "{who} cannot have {jobs}, pinned to others", taken
    others = set(instance.agents) - {name}
    if forced := [job.name for job, value in jobs if value < 0 and (job.pinned == name or job.excluded == others)]:
        yield "only {who} may take {jobs}", forced


def _jobs_text(names: list[str]) -> str:
    return listed(names) if len(names) <= MOST_NAMED else counted(len(names), "job")


def _the_others(result: Result, short: list[int], figures: Figures) -> list[str]:
    others = [result.agents[index] for index in result.instance.regulars if index not in short]
    if not others:
        return []
    who = f"{others[0].name} gets" if len(others) == 1 else f"The other {len(others)} get"
    proved = not any(agent.shortfall for agent in others)
    share = "at least their fair share" if proved else "at least the best share found for them"
    values = [agent.value for agent in others]
    return [f"{who} {share}, with a {figures.amount.noun} of {figures.span_text(min(values), max(values))}."]
