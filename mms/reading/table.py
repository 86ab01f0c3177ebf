"""Finds the table in a sheet. It goes on unasked only if one reading clearly stands."""

from mms.model.errors import Fault, InputError
from mms.model.numbers import listed
from mms.reading.cells.headings import heads_people
from mms.reading.cells.lists import RULING_OUT
from mms.reading.columns.role_faults import has_agents
from mms.reading.confirming import as_supposed, if_no_roster, to_confirm
from mms.reading.grid import TableSource
from mms.reading.layouts.day_lists import NO_JOBS
from mms.reading.layouts.opened import Opened
from mms.reading.options import ReadOptions
from mms.reading.parts.meanings import Meanings
from mms.reading.pointing.tabulating import SHIFTS_OR_ROSTER
from mms.reading.proposals import Proposal, as_pointed, known_layouts, searched
from mms.reading.questions import HOW_TO_POINT, UnsureError, finished_roster
from mms.reading.records import Table
from mms.reading.search.candidate import NO_DAYS
from mms.reading.second.duties import is_finished_roster
from mms.reading.words import role_of


def find_table(source: TableSource, options: ReadOptions, days: frozenset[int] | None = None) -> Table:
    """`days` are those of another table, if this sheet is about one."""
    return table_in(Opened(source, options, days))


def table_in(opened: Opened) -> Table:
    options = opened.options
    try:
        if options.is_pointed:
            return _pointed(opened)
        known = known_layouts(opened)
        standing = [proposal for proposal in known if proposal.stands]
        if standing and not _is_settled(known[0]):
            return _taken(_only_one(standing))
        is_described = options.shape or options.agents or options.availability is not None
        if opened.is_own_format or opened.grid.agents or is_described or _is_settled(known[0]):
            return _taken(known[0])
        return _best(known[0], searched(opened), opened)
    except UnsureError:
        raise
    except InputError:
        opened.refuse_unstored()
        raise


def _is_settled(proposal: Proposal) -> bool:
    """Its layout is not in doubt, for it got as far as single cells, or found a list of leave."""
    error = proposal.error
    if error is None:
        return False
    return error.column is not None or any("header_row" not in remedy.options for remedy in error.remedies)


def _pointed(opened: Opened) -> Table:
    options = opened.options
    has_people = options.people_at or options.agents or options.availability is not None
    if (options.jobs_at and has_people) or (options.people_at and options.marks_at):
        return _taken(as_pointed(opened), as_said=True)
    if standing := [proposal for proposal in searched(opened) if proposal.stands]:
        are_guessed = not options.jobs_at and standing[0].pointing and standing[0].pointing.reservation == NO_DAYS
        if are_guessed and (question := to_confirm(standing, options)):
            raise UnsureError([question], standing[0].table)
        return _taken(standing[0], as_said=True)
    if options.jobs_at:
        return _taken(as_pointed(opened), as_said=True)
    cause = (
        "Where are the days or jobs? Point at them too (jobs_at=, --jobs-at), or at the answers if the jobs have no "
        "names (marks_at=, --marks-at)."
    )
    raise UnsureError([Fault(cause)])


def _only_one(standing: list[Proposal]) -> Proposal:
    """Of the known layouts. Readings that find the same people are one, and the first says most."""
    rivals = list({frozenset(proposal.people): proposal for proposal in reversed(standing)}.values())[::-1]
    if len(rivals) == 1:
        return standing[0]
    readings = " or ".join(f"{rival.evidence} ({listed(rival.people, 3)})" for rival in rivals)
    raise UnsureError([Fault(f"The sheet could have {readings}. {HOW_TO_POINT}")], standing[0].table)


def _taken(proposal: Proposal, as_said: bool = False) -> Table:
    """Or the first question about it. What the user has pointed at is not doubted."""
    if proposal.table is None:
        raise proposal.error or InputError(HOW_TO_POINT)
    faults = [
        doubt.fault for doubt in proposal.doubts if not doubt.is_named_later and not (as_said and doubt.of_the_whole)
    ]
    if as_said:
        faults = [fault for fault in faults if not any("ignore" in remedy.options for remedy in fault.remedies)]
    if SHIFTS_OR_ROSTER in faults:  # the other doubts may pass with the answer
        if is_finished_roster(proposal.table):
            raise finished_roster(proposal.table, SHIFTS_OR_ROSTER.remedies)
        faults = [SHIFTS_OR_ROSTER]
    if faults:
        raise UnsureError(faults[:1], proposal.table)
    return proposal.table


def _best(known: Proposal, found: list[Proposal], opened: Opened) -> Table:
    """The known layout is in doubt, or has found no people."""
    options = opened.options
    is_roster = known.table is not None and not options.says_what_it_is and is_finished_roster(known.table)
    if standing := [proposal for proposal in found if proposal.stands]:
        best = standing[0]
        if best.has_odd_parts:  # an answer that points would take them for confirmed
            return _taken(best)
        if is_roster and known.table and (remedies := if_no_roster(best, options)):
            raise finished_roster(known.table, remedies)
        if question := to_confirm(standing, options, known.doubts):
            raise UnsureError([question, *(known.error.faults if known.error else ())], best.table)
        if best.table and _only_says_when_not(best.table, opened):
            raise InputError([NO_JOBS])
        return _taken(best)
    if asking := [proposal for proposal in found if proposal.error and proposal.error.remedies]:
        if asking[0].pointing and asking[0].pointing.reservation:
            raise UnsureError([as_supposed(asking[0], known.doubts)])
        return _taken(asking[0])
    if flawed := [proposal for proposal in found if proposal.error and proposal.error.row and is_roster]:
        raise UnsureError([as_supposed(flawed[0], known.doubts)])
    if is_roster and known.table:
        raise finished_roster(known.table)
    if found and known.table and not has_agents(known.table) and any(map(heads_people, known.table.headers)):
        raise UnsureError([Fault(f"The people could not be matched with days or jobs. {HOW_TO_POINT}")], known.table)
    if _has_evidence(known) or not all(doubt.is_named_later for doubt in known.doubts):
        return _taken(known)
    raise UnsureError([Fault(f"The people could not be found in this sheet. {HOW_TO_POINT}")])


def _only_says_when_not(table: Table, opened: Opened) -> bool:
    is_alone = table.only_lists and opened.days is None and opened.options.gaps is None
    return is_alone and set(Meanings(table, opened.options).marks) <= {RULING_OUT, ""}


def _has_evidence(proposal: Proposal) -> bool:
    """Whether its faults are the sheet's, and not only those of a guess that nothing supports."""
    table = proposal.table
    if table is None:
        return True
    names = [table.headers[column] for column in table.columns("agent")]
    is_named = 2 * len(set(names) - {""}) >= len(names)
    is_headed = (
        table.is_calendar
        or "value" in table.roles
        or table.shape != "jobs"
        or any(role_of(cell) == "job" for cell in table.headers[: table.own_columns])
    )
    return is_named and (is_headed or bool(names))
