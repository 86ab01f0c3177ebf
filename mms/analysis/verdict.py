"""A result in plain words."""

from math import inf
from typing import NamedTuple

from mms.model.numbers import Level, amount_text, counted, percent_text
from mms.model.result import Outcome, Result

OBJECTIVE_LABELS = {
    "multiplicative": "Best for the worst-off",
    "additive": "Smallest worst shortfall",
    "welfare": "Smallest total shortfall",
}
VALUE_LABELS = {"multiplicative": "Worst ratio", "additive": "Largest shortfall", "welfare": "Total shortfall"}
SHARE_MEANING = (
    "An agent's fair share is the most they could be sure of if they split the jobs into one bundle for each agent "
    "and then chose last."
)


class Verdict(NamedTuple):
    tone: str  # good, mixed or bad
    headline: str
    details: list[str]


def value_text(objective: str, level: Level | None) -> str:
    return percent_text(level) if objective == "multiplicative" else amount_text(level)


def bound_text(objective: str, value: Level | None, bound: Level | None) -> str:
    """Rounded away from the value, unless the two are equal."""
    return percent_text(bound, up=bound != value) if objective == "multiplicative" else amount_text(bound)


def share_text(agent: Outcome) -> str:
    share = agent.share
    if share is None:
        return "–"
    return amount_text(share.value) if share.proved else f"{amount_text(share.value)} to {amount_text(share.bound)}"


def verdict(result: Result) -> Verdict:
    if result.status == "infeasible":
        headlines = {
            "targets": "No schedule meets these targets.",
            "least_penalty": "No choice of rejected jobs is enough.",
        }
        if result.objective == "least_penalty" and not result.has_shares:
            detail = "Within the present budget there is no schedule, and so there are no shares to set a target by."
            return Verdict("bad", "No schedule meets this request. This is proved.", [detail])
        return Verdict(
            "bad", f"{headlines.get(result.objective, 'No schedule fits all the jobs.')} This is proved.", []
        )
    if result.owners is None:
        return Verdict(
            "mixed", "No schedule was found in the time, though one may exist.", ["A longer time limit may help."]
        )
    if result.objective == "targets":
        return Verdict("good", "This schedule meets every target.", _rejections(result))
    if result.objective == "least_penalty":
        proof = (
            "No smaller penalty will do."
            if result.status == "optimal"
            else f"At least {amount_text(result.bound)} is needed."
        )
        return Verdict(
            "good", f"It can be done for a penalty of {amount_text(result.value)}. {proof}", _rejections(result)
        )
    tone = "good" if result.everyone_gets_share else "mixed"
    return Verdict(tone, _headline(result), [*_proofs(result), *_rejections(result)])


def _headline(result: Result) -> str:
    worst = min(result.agents, key=lambda agent: inf if agent.ratio is None else agent.ratio)
    ratio, chores = worst.ratio, worst.value < 0 and worst.ratio is not None and worst.ratio > 0
    at_least = "" if result.shares_proved else "at least "
    if result.everyone_gets_share:
        if ratio is None or ratio in (inf, 1):
            return "Everyone gets at least their fair share."
        if chores and all(share.range[1] < 0 for share in result.shares):
            return (
                "Everyone gets at least their fair share; nobody carries more than "
                f"{percent_text(1 / ratio, up=True)} of a fair load."
            )
        return f"Everyone gets at least their fair share; the worst-off gets {at_least}{percent_text(ratio)} of it."
    if result.everyone_gets_share is None:
        return "Everyone reaches the best share found for them, but not every share is proved yet."
    impossible = result.bound is not None and (
        result.bound < 1 if result.objective == "multiplicative" else result.bound > 0
    )
    opening = "No allocation gives everyone their fair share" if impossible else "Not everyone gets their fair share"
    if result.objective == "multiplicative" and ratio is not None and ratio > 0:
        if chores:
            return f"{opening}; here the worst-off carries {percent_text(1 / ratio, up=True)} of a fair load."
        return f"{opening}; here the worst-off gets {at_least}{percent_text(ratio)} of it."
    shortest = max(result.agents, key=lambda agent: agent.shortfall or 0)
    return f"{opening}; {shortest.name} is furthest from it, by {amount_text(shortest.shortfall)}."


def _proofs(result: Result) -> list[str]:
    lines = []
    measure = VALUE_LABELS[result.objective].lower()
    if result.value == result.bound == -inf:
        lines.append(
            "No multiplicative guarantee exists: someone whose share is zero always gets less. This allocation "
            "keeps the largest shortfall as small as it can instead."
        )
    elif result.status == "optimal":
        lines.append(f"Proved: no allocation has a better {measure}.")
    else:
        proved = "That is proved. " if result.everyone_gets_share else ""
        limit = "above" if result.objective == "multiplicative" else "below"
        value, bound = (
            value_text(result.objective, result.value),
            bound_text(result.objective, result.value, result.bound),
        )
        lines.append(f"{proved}A better allocation may exist: the {measure} is {value}, and none is {limit} {bound}.")
    if not result.shares_proved:
        lines.append(
            f"{counted(sum(not share.proved for share in result.shares), 'share')} could only be narrowed to a range."
        )
    if result.pareto_optimal:
        lines.append("Nobody can gain without someone losing.")
    elif result.total_bound is not None and result.total is not None:
        lines.append(
            f"At this fairness, the total value could rise by at most {amount_text(result.total_bound - result.total)}."
        )
    return lines


def _rejections(result: Result) -> list[str]:
    if not result.rejected:
        return []
    return [f"{counted(len(result.rejected), 'job')} left out, for a penalty of {amount_text(result.penalty)}."]
