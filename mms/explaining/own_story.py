"""Whether a result is fair to one person, told to them alone. No sentence rests on anyone else's values or wishes."""

from collections.abc import Collection, Iterator

import numpy as np

from mms.explaining.explain import has_personal_rules, story
from mms.explaining.money_story import money_story
from mms.model.numbers import amount_text, counted
from mms.model.result import Result
from mms.plans.plan import RATHER_NOT, WOULD_LIKE, Person
from mms.words.figures import Figures
from mms.words.indivisible import half_a_part, thing_in_the_way
from mms.words.verdict import SETTLING_HELPS, why_zero


def own_story(result: Result, index: int) -> list[str]:
    """The result must have an allocation."""
    if result.payments:
        return money_story(result, index)
    if not result.has_shares:
        return ["No fair shares were worked out for this result."]
    if result.shares[index].of_a_reserve:
        return [story(result, index)]
    figures = Figures(result.instance)
    told = [_outcome(result, index, figures), *_amounts(result, index, figures), *_meaning(result, index, figures)]
    if thing := thing_in_the_way(result, index):
        told.append(f"You get {half_a_part(result)}, and “{thing}” cannot be split. {SETTLING_HELPS}")
    return told


def _outcome(result: Result, index: int, figures: Figures) -> str:
    value, (low, high) = result.agents[index].value, result.shares[index].range
    planned = "" if result.as_worked is result else ", by the roster as it was planned"
    if value >= high:
        return (
            f"You {'carry no more than your fair load' if figures.loads else 'get at least your fair share'}{planned}."
        )
    if value < low:
        return f"You {'carry more than your fair load' if figures.loads else 'get less than your fair share'}{planned}."
    return f"You do as well as in the best split that was found for you{planned}, though a better one may exist."


def _amounts(result: Result, index: int, figures: Figures) -> Iterator[str]:
    instance, share, text = result.instance, result.shares[index], figures.amount.text
    own, whole = result.agents[index].value, instance.worth(index, np.ones(len(instance.jobs), dtype=bool))
    yours = "you carry a load of" if figures.loads else "what you get is worth"
    done = instance.columns.done_by == index
    past = f", of which {text(instance.worth(index, done))} is from earlier" if done.any() else ""
    is_mixed = instance.values[index].min() < 0 < instance.values[index].max()  # then a part may exceed the whole
    yield f"By your own numbers, {yours} {text(own)}{past}{'' if is_mixed else f', out of {text(whole)} in all'}."
    yield f"Your {figures.share.noun} is {'' if share.proved else 'somewhere from '}{figures.share_text(share)}."


def _meaning(result: Result, index: int, figures: Figures) -> Iterator[str]:
    instance, (low, high) = result.instance, result.shares[index].range
    bundles = counted(len(instance.regulars), "bundle")
    rules = " within the team's rules" if has_personal_rules(instance) else ""
    outcome = "carry if you split the work" if figures.loads else "get if you split everything"
    yield f"That is what you would {outcome} into {bundles}, as evenly as you could{rules}, and chose last."
    if instance.has_entitlements:
        yield "It allows for people's different parts, such as for part-time or leave."
    if low == high == 0:
        yield f"It is 0 because {why_zero(instance, index)}."
    equal_part = instance.worth(index, np.ones(len(instance.jobs), dtype=bool)) / len(instance.regulars)
    is_plain = not (instance.has_entitlements or instance.has_penalties or instance.reserves)
    if is_plain and max(high, result.agents[index].value) < equal_part:
        yield f"An exactly equal part would be {figures.amount.text(equal_part)}, but no split comes out that even."


def wishes_story(person: Person, days: Collection[int], worked: Collection[int], as_loads: bool) -> Iterator[str]:
    """`days` are the roster's, and `worked` the person's own."""
    for welcome, wish, factor in ((False, "would rather not", RATHER_NOT), (True, "would like to", WOULD_LIKE)):
        if wished := [day for day in days if person.wish_on(day) is welcome and day not in person.away]:
            count = sum(day in worked for day in wished)
            outcome = f"work on {count or 'none'} of them" if len(wished) > 1 else "do" if count else "do not"
            weight = f"; such a shift counts {amount_text(factor)} times" if count and as_loads else ""
            yield f"You {wish} work on {counted(len(wished), 'day')}, and you {outcome}{weight}."
