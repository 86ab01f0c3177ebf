"""A result in plain words."""

from math import inf
from typing import NamedTuple

from mms.model.instance import Instance
from mms.model.numbers import amount_text, counted, listed, people_text
from mms.model.result import MONEY, Result
from mms.model.rules.locks import lock_sentence
from mms.model.rules.owners import LEAST, kept_sentence
from mms.model.rules.wording import job_noun
from mms.words.breaches import breach_lines
from mms.words.figures import Figures, worst_ratio
from mms.words.indivisible import left_behind_sentence
from mms.words.money import promise, settlement_details, transfers_sentence
from mms.words.obstacles import shares_out_of_reach, shortfall_story

OBJECTIVE_LABELS = {
    "additive": "Everyone's share first",
    "egalitarian": "Equal amounts",
    "multiplicative": "Best for the worst-off",
    "welfare": "Smallest total shortfall",
}
TIE_LABELS = {"even": "Spread the rest evenly", "total": "Go for the best total"}
TIE_MEANINGS = {
    "even": "Among equally fair allocations, the one with the least penalty is chosen, and then the most even: "
    "whoever stands lowest is raised as far as possible, then the next, and so on. The total comes last.",
    "total": "Among equally fair allocations, the one with the least penalty and then the best total is chosen.",
}
SHARE_MEANING = (
    "A person's fair share is the best that they could be sure of if they split the jobs into one bundle for each "
    "person and then chose last."
)
FAIR = "Everyone gets at least their fair share"
SETTLING_HELPS = "Settling in money can even that out."
FULLEST = "No roster is fuller, which is proved."
MOST_NAMED = 4
OUTSIZED = 2  # times the next load


class Verdict(NamedTuple):
    tone: str  # good, mixed or bad
    headline: str
    details: list[str]


def method_label(objective: str, ties: str) -> str:
    if objective == MONEY:
        return "Settled in money"
    if ties == "total":
        return f"{OBJECTIVE_LABELS[objective]}, then the best total"
    return OBJECTIVE_LABELS[objective] + (", the rest spread evenly" if objective != "egalitarian" else "")


def verdict(result: Result) -> Verdict:
    if result.status == "infeasible":
        return _no_schedule(result)
    if result.owners is None:
        return Verdict(
            "mixed", "No schedule was found in the time, though one may exist.", ["A longer time limit may help."]
        )
    if result.payments:
        is_kept, promised = promise(result)
        details = [*settlement_details(result), *_what_is_kept(result), *_what_gave_way(result)]
        headline = f"{transfers_sentence(result.instance, result.payments)} {promised}"
        return Verdict("good" if is_kept and result.status == "optimal" else "mixed", headline, details)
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
    figures = Figures(result.instance)
    details = [
        *_proof(result, figures),
        *_by_hand(result),
        *_what_is_kept(result),
        *shortfall_story(result),
        *_zero_shares(result, figures),
        *_outsized_chore(result, figures),
        *_tie_breaks(result, figures),
        *_what_gave_way(result),
    ]
    said = _with_the_hint(result, _with_headline(result, figures, details))
    if result.as_worked is not result:
        said = Verdict("mixed", f"As it was planned: {said.headline}", details)
    if result.instance.budget == LEAST and (count := len(result.open_places)):
        return Verdict(
            "mixed", f"{counted(count, 'place')} {'stays' if count == 1 else 'stay'} open. {said.headline}", details
        )
    return said


def _with_the_hint(result: Result, said: Verdict) -> Verdict:
    """Good news is not left to stand by itself."""
    if (hint := left_behind_sentence(result)) is None:
        return said
    if said.tone == "good":
        return Verdict("mixed", f"{said.headline} But {hint}", [*said.details, SETTLING_HELPS])
    return said._replace(details=[*said.details, hint, SETTLING_HELPS])


def _what_gave_way(result: Result) -> list[str]:
    return [*_rejections(result), *_reserves(result), *breach_lines(result)]


def _with_headline(result: Result, figures: Figures, details: list[str]) -> Verdict:
    if result.objective == "egalitarian":
        tone = "good" if result.status == "optimal" or result.everyone_gets_share else "mixed"
        return Verdict(tone, _amounts_headline(result, figures), details)
    if result.everyone_gets_share and (empty := _empty_handed(result)):
        who = f"{listed(empty, MOST_NAMED)}, who {'gets' if len(empty) == 1 else 'get'} nothing"
        return Verdict("mixed", f"{FAIR}, but that share is 0 for {who}.", details)
    return Verdict("good" if result.everyone_gets_share else "mixed", _shares_headline(result, figures), details)


def _no_schedule(result: Result) -> Verdict:
    if result.objective == "least_penalty" and not result.has_shares:
        detail = "Within the present budget there is no schedule, and so there are no shares to set a target by."
        return Verdict("bad", "No schedule meets this request. This is proved.", [detail])
    headlines = {
        "targets": "No schedule meets these targets.",
        "least_penalty": "No choice of rejected jobs is enough.",
    }
    return Verdict(
        "bad",
        f"{headlines.get(result.objective, 'No schedule fits all the jobs.')} This is proved.",
        _what_is_kept(result),
    )


def _what_is_kept(result: Result) -> list[str]:
    given = ", and ".join(filter(None, [kept_sentence(result.instance), lock_sentence(result.instance)]))
    return [f"{given}, which the proofs take as given."] if given else []


def _by_hand(result: Result) -> list[str]:
    lines = ["This was changed by hand, and checked again."] if result.by_hand else []
    if result.as_worked is not result:
        lines.append("What was really worked breaks a rule, so the proofs leave it out. The next period counts it.")
    return lines


def _amounts_headline(result: Result, figures: Figures) -> str:
    amounts = [standing for standing in result.standings if standing is not None]
    span = figures.span_text(min(amounts), max(amounts))
    extent = "the same:" if min(amounts) == max(amounts) else "from"
    return f"Everyone {'carries' if figures.loads else 'gets'} {extent} {span}{figures.per_entitlement}."


def _guarantee(result: Result, figures: Figures) -> str | None:
    """The worst ratio as a clause, where it says something about everyone."""
    ratio = worst_ratio(result)
    if not 0 < ratio < inf or (ratio > 1 and any(share.range == (0, 0) for share in result.regular_shares)):
        return None
    if figures.loads:
        return f"nobody carries more than {figures.ratio.text(ratio)} of a fair load"
    if min(result.regulars, key=lambda agent: agent.ratio or 0).value < 0 and ratio < 1:
        return None  # "gets 80%" of a burden would read as good news
    return f"the worst-off gets {'' if result.shares_proved else 'at least '}{figures.ratio.text(ratio)} of it"


def _shares_headline(result: Result, figures: Figures) -> str:
    guarantee = _guarantee(result, figures)
    if result.everyone_gets_share:
        return f"{FAIR}; {guarantee}." if guarantee and worst_ratio(result) != 1 else f"{FAIR}."
    if result.everyone_gets_share is None:
        ending = f" Whatever the true share, {guarantee}." if guarantee else ""
        return f"Everyone reaches the best share found for them, but not every share is proved yet.{ending}"
    opening = (
        "No allocation gives everyone their fair share"
        if shares_out_of_reach(result)
        else "Not everyone gets their fair share"
    )
    return f"{opening}; here {guarantee}." if guarantee else f"{opening}."


def _proof(result: Result, figures: Figures) -> list[str]:
    measure = figures.of(result.objective)
    if result.value == result.bound == -inf:
        lines = [
            "No multiplicative guarantee exists: someone whose share is zero always gets less. This allocation "
            "keeps the largest shortfall as small as it can instead."
        ]
    elif result.everyone_gets_share and (result.objective in ("additive", "welfare") or result.value == inf):
        lines = ["That is proved."]
    elif result.status == "optimal":
        lines = [f"Proved: the {measure.noun} cannot be improved."]
    else:
        proved = "That is proved. " if result.everyone_gets_share and result.objective != "egalitarian" else ""
        bound = measure.bound_text(result.value, result.bound)
        limit = f", and none does better than {bound}" if measure.shown(result.bound) is not None else ""
        lines = [f"{proved}A better allocation may exist: the {measure.noun} is {measure.text(result.value)}{limit}."]
    if result.objective == "egalitarian" and result.everyone_gets_share:
        lines.append("Everyone also gets at least their fair share.")
    if not result.shares_proved:
        ranges = sum(not share.proved for share in result.regular_shares)
        lines.append(f"{counted(ranges, 'share')} could only be narrowed to a range.")
    return lines


def why_zero(instance: Instance, index: int) -> str:
    """Why this person's share is 0, as a clause."""
    values, everyone = instance.values[index], len(instance.regulars)
    if (values <= 0).all():
        return "the jobs can be split so that no bundle is a burden"
    if (values > 0).sum() < everyone:
        return f"there are too few wanted jobs for {people_text(everyone)}, so whoever chose last would gain nothing"
    return "no split leaves a gain in every bundle"


def _zero_shares(result: Result, figures: Figures) -> list[str]:
    instance = result.instance
    zeros = [index for index in instance.regulars if result.shares[index].range == (0, 0)]
    if not zeros or result.objective == "egalitarian":
        return []
    names = listed([instance.agents[index] for index in zeros], MOST_NAMED)
    whose = "everyone" if len(zeros) == len(instance.regulars) else names
    reasons = {why_zero(instance, index) for index in zeros}
    reason = reasons.pop() if len(reasons) == 1 else "whoever chose last would neither gain nor lose"
    return [f"For {whose} the {figures.share.noun} is 0: by their own values, {reason}."]


def _empty_handed(result: Result) -> list[str]:
    """Those who want something and get nothing, which a share of 0 allows."""
    return [
        agent.name
        for agent, share, values in zip(result.agents, result.shares, result.instance.values, strict=True)
        if agent.share and not agent.jobs and share.range == (0, 0) and values.max() > 0
    ]


def _outsized_chore(result: Result, figures: Figures) -> list[str]:
    """Explains the one long bar among short ones."""
    heaviest, *others = sorted(result.regulars, key=lambda agent: agent.value)
    if not (figures.loads and others and len(heaviest.jobs) == 1 and heaviest.value < OUTSIZED * others[0].value <= 0):
        return []
    return [f"{heaviest.name} carries the most, but has just one job: {heaviest.jobs[0]}."]


def _tie_breaks(result: Result, figures: Figures) -> list[str]:
    lines = []
    if result.ties == "even":
        proved, open_ = "The spread is provably as even as it can be.", "A more even spread may exist."
        lines.append(proved if result.evenest else open_)
    if result.tie_solver:
        what = "the even spread" if result.ties == "even" else "the breaches"
        lines.append(f"The '{result.solver}' solver handed {what} to '{result.tie_solver}'.")
    if result.pareto_optimal:
        lines.append("Nobody can gain without someone losing.")
    elif result.ties == "total" and result.total_bound is not None and result.total is not None:
        change, room = "fall" if figures.loads else "rise", amount_text(result.total_bound - result.total)
        lines.append(f"At this fairness, the {figures.total.noun} could {change} by at most {room}.")
    return lines


def _rejections(result: Result) -> list[str]:
    needs = result.instance.needs
    if needs is not None and needs.penalty is not None and result.objective != "least_penalty":
        return [] if not needs.penalty else [FULLEST if needs.penalty_proved else "A fuller roster may exist."]
    if not result.rejected:
        return []
    return [f"{counted(len(result.rejected), 'job')} left out, for a penalty of {amount_text(result.penalty)}."]


def _reserves(result: Result) -> list[str]:
    instance = result.instance
    if instance.needs is None or (jobs := instance.needs.reserve_jobs) is None:
        return []
    who = "The reserve is" if len(instance.reserves) == 1 else "The reserves are"
    if not jobs:
        return [f"{who} not needed."]
    proof = "no fewer will do" if instance.needs.reserve_jobs_proved else "fewer may do"
    return [f"{who} needed for {counted(jobs, job_noun(instance))}; {proof}."]
