"""What a proposed plan takes for granted, in words."""

from collections import defaultdict

from mms.model.instance import Instance
from mms.model.numbers import counted, listed
from mms.model.rules.wording import job_noun
from mms.model.times import days_text
from mms.plans.days import WEEKDAYS, spans
from mms.plans.plan import Plan
from mms.rosters.days import dated_to_do
from mms.rosters.names import shift_names

MOST_GROUPS = 6


def assumptions(plan: Plan, instance: Instance) -> list[str]:
    """For a plan that was proposed for this table. None of them changes the table as it stands."""
    leave = {each.name: [days_text(*span) for span in spans(each.away.dates)] for each in plan.people}
    weekly = {each.name: [WEEKDAYS[day] for day in sorted(each.away.weekdays)] for each in plan.people}
    let_in = [(job, name) for job, change in plan.changes.items() for name in sorted(change.available)]
    said = [
        _by_person("Taken as leave, since they can take no job on those days", leave),
        _by_person("Taken as away every week, in later periods too", weekly),
        _by_person("Still open to them, as the table says, although it runs into their leave", _grouped(let_in)),
        _by_person("Taken as shifts that they never do, in later periods too", _lasting_bars(plan, instance)),
    ]
    if wishes := int(((plan.listed.values != plan.listed.usual) & instance.available).sum()):
        said.append(
            f"Taken as wishes for this period only: {counted(wishes, 'value')} unlike the person's usual one for that "
            "shift and weekday."
        )
    if plan.spread:
        kinds = listed([f"{job_noun(instance, kind)}s" for kind in sorted(plan.spread)])
        said.append(f"The limits on {kinds} are taken as spreading them evenly, so they will follow changes.")
    if plan.less_for_leave:
        said.append("Entitlements are taken as scaled to the days present, so they will follow new leave.")
    return [sentence for sentence in said if sentence]


def _grouped(pairs: list[tuple[str, str]]) -> dict[str, list[str]]:
    by_person: dict[str, dict[str, None]] = defaultdict(dict)
    for what, name in pairs:
        by_person[name][what] = None
    return {name: list(things) for name, things in by_person.items()}


def _lasting_bars(plan: Plan, instance: Instance) -> dict[str, list[str]]:
    barred = [
        (index, job.unavailable | job.excluded)
        for index, (job, is_dated) in enumerate(zip(plan.listed.jobs, dated_to_do(instance), strict=False))
        if is_dated and (job.unavailable or job.excluded)
    ]
    shifts = shift_names(instance) if barred else []
    return _grouped([(shifts[index] or "some days", name) for index, names in barred for name in sorted(names)])


def _by_person(lead: str, things: dict[str, list[str]]) -> str:
    """People of whom the same is said are named together."""
    alike = defaultdict(list)
    for name, own in things.items():
        if own:
            alike[tuple(own)].append(name)
    parts = [f"{listed(names, 3)} ({listed(list(own), 3)})" for own, names in alike.items()]
    if len(parts) > MOST_GROUPS:
        parts[MOST_GROUPS:] = ["and others"]
    return f"{lead}: {'; '.join(parts)}." if parts else ""
