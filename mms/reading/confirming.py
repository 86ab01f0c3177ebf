"""What to ask about a reading that was searched for. Each question says what is supposed, and its answers point."""

from collections.abc import Sequence
from dataclasses import replace

from mms.model.errors import Fault, Remedy
from mms.model.numbers import listed
from mms.reading.checks.doubts import Doubt
from mms.reading.options import UNAVAILABLE, ReadOptions
from mms.reading.parts.meanings import BLANK, Meanings, quoted
from mms.reading.pointing.entries import LISTED
from mms.reading.proposals import Proposal
from mms.reading.questions import OR_POINT
from mms.reading.search.candidate import NO_DAYS, NO_HEADER
from mms.reading.words import unguard

NAMED = 3
MOST_RIVALS = 4


def to_confirm(standing: list[Proposal], options: ReadOptions, doubts: Sequence[Doubt] = ()) -> Fault | None:
    """None if the first clearly stands. `doubts` are those about the known layout."""
    question = _first_question(standing, options)
    if question and len(standing) == 1 and (unclear := _unclear(standing[0])):
        question = replace(question, cause=f"{unclear} would not be used. {question.cause}")
    if question and options.roles:  # the page forgets them when the ranges change
        remedies = (Remedy(each.label, each.options | {"roles": dict(options.roles)}) for each in question.remedies)
        question = replace(question, remedies=tuple(remedies))
    return question and _or_as_it_is(question, doubts)


def _unclear(proposal: Proposal) -> str:
    """What has been pointed at is not asked about again, so an answer that points must name these."""
    assert proposal.table is not None
    return listed([f"'{heading[:40]}'" for heading in proposal.table.unclear], NAMED) if proposal.table.unclear else ""


def _or_as_it_is(question: Fault, doubts: Sequence[Doubt]) -> Fault:
    """The known layout may be right after all."""
    as_it_is = [doubt.as_it_is for doubt in doubts if doubt.as_it_is][-1:]
    return replace(question, remedies=(*question.remedies, *as_it_is))


def _first_question(standing: list[Proposal], options: ReadOptions) -> Fault | None:
    """The layout is asked about together with the first open mark, which saves an answer."""
    best = standing[0]
    assert best.table is not None and best.pointing is not None
    reservation, meanings = best.pointing.reservation, Meanings(best.table, options)
    rivals = {(frozenset(each.people), reservation and _jobs(each)): each for each in reversed(standing)}
    if len(rivals) > 1:
        return _which_of([each for each in standing if each in rivals.values()][:MOST_RIVALS], reservation)
    if meanings.has_numbers and not options.costs:
        question, answers = "is a higher number better or worse?", _of_numbers(best)
    elif not reservation:
        return None
    elif meanings.to_ask:
        key = meanings.to_ask[0]
        question, answers = f"what does {quoted(meanings.spellings[key])} mean?", meanings.remedies(key)
    else:
        return _which_of([best], reservation)
    remedies = tuple(_pointing(best, answer) for answer in answers)
    return Fault(f"{reservation} If {_supposed(best)}, {question} {OR_POINT}".strip(), remedies=remedies)


def _of_numbers(proposal: Proposal) -> list[Remedy]:
    assert proposal.table is not None
    answers = [Remedy("Higher is better", {}), Remedy("Higher is worse", {"costs": True})]
    if any("0" in record.cells for record in proposal.table.records):
        answers.append(Remedy("Higher is better, and 0 means away", {"marks": {"0": UNAVAILABLE}}))
    return answers


def _which_of(rivals: list[Proposal], reservation: str) -> Fault:
    people_differ = len({frozenset(each.people) for each in rivals}) > 1
    jobs_differ = len(set(map(_jobs, rivals))) > 1

    def label(rival: Proposal) -> str:
        people, jobs = f"people are {_people(rival)}", f"jobs are {_jobs(rival)}"
        return (
            f"The {people}" if not jobs_differ else f"The {people}, and the {jobs}" if people_differ else f"The {jobs}"
        )

    if len(rivals) == 1:
        question, labels = f"Is it right that {_supposed(rivals[0])}?", ["That is right"]
    else:
        question, labels = "Who are the people?" if people_differ else "Which are the jobs?", list(map(label, rivals))
    remedies = tuple(_pointing(rival, Remedy(text, {})) for rival, text in zip(rivals, labels, strict=True))
    return Fault(f"{reservation} {question} {OR_POINT}".strip(), remedies=remedies)


def if_no_roster(proposal: Proposal, options: ReadOptions) -> tuple[Remedy, ...]:
    """What else names beside days could say, if they have no word on whether they can."""
    assert proposal.table is not None and proposal.pointing is not None
    marks = set(Meanings(proposal.table, options).marks) - {BLANK}
    if marks != {LISTED} or proposal.pointing.reservation in (NO_HEADER, NO_DAYS):
        return ()
    meanings = {"It lists when each can": 1 if options.costs else -1, "It lists when each cannot": UNAVAILABLE}
    aside = f", whatever stands under {_unclear(proposal)}" if proposal.table.unclear else ""
    answers = (Remedy(label + aside, {"marks": {LISTED: own}}) for label, own in meanings.items())
    return tuple(_pointing(proposal, answer) for answer in answers)


def as_supposed(proposal: Proposal, doubts: Sequence[Doubt]) -> Fault:
    """Its first fault, which holds only if the sheet is laid out so."""
    assert proposal.error is not None and proposal.pointing is not None
    fault, (people, jobs) = proposal.error.faults[0], proposal.pointing.where
    cause = f"{fault.cause.rstrip('.')}. The people were taken to be in {people}, and the jobs in {jobs}. {OR_POINT}"
    return _or_as_it_is(replace(fault, cause=cause.replace("?. ", "? ")), doubts)


def _pointing(proposal: Proposal, answer: Remedy) -> Remedy:
    assert proposal.pointing is not None
    return Remedy(answer.label, proposal.pointing.options | answer.options)


def _people(proposal: Proposal) -> str:
    return listed([name[:40] for name in proposal.people], NAMED)


def _jobs(proposal: Proposal) -> str:
    assert proposal.table is not None
    return listed([unguard(name)[:40] for name in proposal.table.cells("job")], NAMED)


def _supposed(proposal: Proposal) -> str:
    assert proposal.pointing is not None
    people, jobs = proposal.pointing.where
    return f"the people are {_people(proposal)} ({people}) and the jobs are {_jobs(proposal)} ({jobs})"
