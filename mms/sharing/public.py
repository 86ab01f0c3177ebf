"""What a version shows to those who may not know anyone's values, wishes or leave. No figure here rests on them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from mms.model.numbers import counted
from mms.model.result import Result
from mms.model.rules.owners import LEAST
from mms.model.times import day_text, days_text
from mms.plans.days import weekday_of
from mms.rosters.holdings import Holding
from mms.words.figures import counts_loads
from mms.words.indivisible import half_a_part, left_behind
from mms.words.money import promise, terms_sentences
from mms.words.obstacles import shares_out_of_reach
from mms.words.verdict import FAIR, SETTLING_HELPS, Verdict

Data = dict[str, Any]


def discreet_verdict(result: Result) -> Verdict:
    """Without names, amounts or ratios, from which values could be worked out."""
    if result.payments:
        is_kept, promised = promise(result)
        return Verdict("good" if is_kept else "mixed", promised, list(terms_sentences(result)))
    is_someone_left_out = not counts_loads(result.instance) and not all(agent.jobs for agent in result.regulars)
    if result.everyone_gets_share and is_someone_left_out:
        said = Verdict("mixed", f"{FAIR}, but someone gets nothing.", ["A fair share can be as low as that."])
    elif result.everyone_gets_share and left_behind(result):
        said = Verdict("mixed", f"{FAIR}, but someone gets {half_a_part(result)}.", [SETTLING_HELPS])
    elif result.everyone_gets_share:
        said = Verdict("good", f"{FAIR}.", ["That is proved."])
    elif result.everyone_gets_share is None:
        said = Verdict("mixed", "It is not proved that everyone gets their fair share.", [])
    elif shares_out_of_reach(result):
        said = Verdict("mixed", "No allocation gives everyone their fair share.", ["That is proved."])
    else:
        said = Verdict("mixed", "Not everyone gets their fair share.", [])
    if result.as_worked is not result:
        said = said._replace(tone="mixed", headline=f"As it was planned: {said.headline}")
    if result.instance.budget == LEAST and (count := len(result.open_places)):
        staying = f"{counted(count, 'place')} {'stays' if count == 1 else 'stay'} open."
        said = said._replace(tone="mixed", headline=f"{staying} {said.headline}")
    return said


def without_spare_places(result: Result, held: Sequence[Holding]) -> list[Holding]:
    spare = set(result.rejected) - set(result.open_places) if result.instance.budget == LEAST else set()
    return [each for each in held if each.person is not None or each.job not in spare]


def weeks(held: Sequence[Holding]) -> list[Data]:
    """The dated jobs by week, day and duty, which fits a phone."""
    duties: dict[int, dict[tuple[str, str, str], list[str | None]]] = defaultdict(lambda: defaultdict(list))
    for each in held:
        if each.day is not None:
            duties[each.day][each.duty, each.label, "" if each.hours == each.label else each.hours].append(each.person)

    def day_data(day: int) -> Data:
        listing = [
            {"label": label, "hours": hours, "people": sorted(filter(None, people)), "open": people.count(None)}
            for (_, label, hours), people in duties[day].items()
        ]
        return {"title": day_text(day), "duties": listing}

    runs = [list(run) for _, run in groupby(sorted(duties), lambda day: day - weekday_of(day))]
    return [{"title": days_text(run[0], run[-1]), "last": run[-1], "days": list(map(day_data, run))} for run in runs]


def bundles(result: Result, held: Sequence[Holding]) -> list[Data]:
    """Who has which of these jobs, in the table's order. Empty if there are none."""
    things: dict[str | None, list[str]] = {name: [] for name in result.instance.agents} if held else {}
    sold = result.sold
    for each in held:
        if each.job not in sold:
            things.setdefault(each.person, []).append(each.text)
    listing: list[Data] = [{"name": name, "things": own} for name, own in things.items()]
    return [*listing, {"name": None, "sold": True, "things": list(sold)}] if held and sold else listing
