"""What each person does in all, against their limits: the figures beside a roster."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mms.model.instance import Flags, Instance, Ints
from mms.model.limits import Measure, measure_of
from mms.model.lines.rhythm import RUNS, suited_rhythm
from mms.model.numbers import Exact, amount_text
from mms.model.result import Result
from mms.model.rules.limit_misses import weekends_worked
from mms.model.rules.limits import firm_limits, sizes, usage
from mms.model.rules.wording import job_noun
from mms.rosters.amounts import minimum_of, tightest
from mms.rosters.days import kinds_on_offer, runs_for_days, telling_kinds, to_do

MOST_KINDS = 4


class Tally(NamedTuple):
    """Times are in hours. Under a limit for a day or a week, the amount is that of the fullest one."""

    amount: Exact
    least: Exact = 0
    most: Exact | None = None

    @property
    def text(self) -> str:
        amount, least, most = (amount_text(round(Fraction(number or 0), 2)) for number in self)
        if self.most is None:
            return f"{amount} of {least}+" if self.least else amount
        return f"{amount} of {least}–{most}" if 0 < self.least < self.most else f"{amount} of {most}"


def tally_columns(result: Result) -> list[tuple[str, list[Tally]]]:
    """Each with its heading. Where work lasts for days, weekends say more than weekend shifts would."""
    instance, owners = result.instance, result.owners
    assert owners is not None
    kinds: dict[str | None, Flags] = {None: instance.of_kind(None)}
    kinds.update(kinds_on_offer(instance).items())
    by_days = bool((runs_for_days(instance) & to_do(instance)).any())
    in_runs = suited_rhythm(instance) == RUNS and "weekend" in kinds
    shown = [kind for kind in telling_kinds(instance) if kind != "weekend" or not (in_runs or by_days)]
    usual = sorted(shown, key=lambda kind: not kind.casefold().startswith(("night", "weekend")))
    wanted = [Measure(), *([Measure("time")] if instance.columns.duration.any() else [])]
    wanted += [Measure(kind=kind) for kind in usual[:MOST_KINDS]]
    wanted += [measure_of(limit) for limit in (*firm_limits(instance), *instance.limits)]
    columns = [
        (_heading(instance, measure), _column(instance, owners, measure, kinds[measure.kind]))
        for measure in dict.fromkeys(wanted + [Measure("weekends")] * (in_runs or by_days))
    ]
    if by_days:
        columns.insert(-1, ("Days", _days_worked(instance, owners)))
    if instance.has_soft_rules:
        columns.append(("Breaches", [Tally(count) for count in result.breach_counts]))
    return columns


def _days_worked(instance: Instance, owners: Ints) -> list[Tally]:
    calendar = instance.calendar
    holders = np.where(to_do(instance), owners, -1)[calendar.job]
    return [Tally(len(np.unique(calendar.day[holders == agent]))) for agent in range(len(instance.agents))]


def _heading(instance: Instance, measure: Measure) -> str:
    unit = "hours" if measure.of == "time" else measure.of
    what = f"{job_noun(instance, measure.kind)}s" if unit == "jobs" else f"{measure.kind or ''} {unit}".strip()
    if measure.per is not None:
        what = f"most {what} in " + (f"{measure.per} days" if isinstance(measure.per, int) else f"a {measure.per}")
    return what[0].upper() + what[1:]


def _column(instance: Instance, owners: Ints, measure: Measure, jobs: Flags) -> list[Tally]:
    scale, hour = sizes(instance, measure.of)[1], 60 if measure.of == "time" else 1
    amounts = np.zeros(len(instance.agents), dtype=np.int64)
    if measure.of == "weekends":
        amounts += [len(weekends_worked(instance, jobs & (owners == agent))) for agent in range(len(amounts))]
    else:
        used = usage(instance, owners, measure, jobs)
        np.maximum.at(amounts, used.agent, used.amount)
    tallies = []
    for name, amount in zip(instance.agents, amounts.tolist(), strict=True):
        limit = tightest(instance, name, measure)
        most = None if limit is None else Fraction(limit.at_most or 0, hour)
        tallies.append(Tally(Fraction(amount, scale * hour), Fraction(minimum_of(instance, name, measure), hour), most))
    return tallies
