"""What the commands that solve share: getting ready, and showing the answer. Slow imports wait until needed."""

import json
from collections.abc import Callable

from mms.cli.output import complain, say, say_table
from mms.model.instance import Instance
from mms.model.numbers import Rows, listed
from mms.model.result import MONEY, Result

DIAGNOSIS_TIME = 10.0
MOST_NAMED_JOBS = 20
WIDEST_ROSTER_CELL = 30


def get_ready(instance: Instance, solver: str = "auto") -> None:
    from mms.solvers.core.problem import build_problem
    from mms.solvers.runs.registry import choose_solver
    from mms.solvers.runs.warmup import start_at_once

    choose_solver(solver, build_problem(instance))  # a refusal should not wait
    start_at_once(lambda: complain("Compiling the solvers in the background. This happens once per installation."))


def say_rows(rows: Rows) -> None:
    from mms.output.tables import shown

    say_table([list(map(shown, row)) for row in rows])


def show(result: Result, as_json: bool = False, time_limit: float = DIAGNOSIS_TIME) -> int:
    """Print the answer and return the exit status. Beside JSON, the causes of no schedule go to standard error."""
    if as_json:
        print(json.dumps(result.to_dict()), flush=True)
    else:
        _say_result(result)
    if result.status == "infeasible":
        _say_why(result, min(time_limit, DIAGNOSIS_TIME), complain if as_json else say)
    return int(result.owners is None)


def _say_result(result: Result) -> None:
    from mms.output.tables import agent_rows, fits_a_roster
    from mms.words.breaches import breach_rows
    from mms.words.verdict import verdict

    said = verdict(result)
    for line in (said.headline, *said.details):
        say(line)
    if not result.agents:
        return
    say()
    if result.payments:
        _say_payments(result)
    else:
        say_rows(agent_rows(result))
    if not (fits_a_roster(result.instance) and _said_roster(result)):
        _say_bundles(result)
    if result.breaches:
        say()
        say_rows(breach_rows(result))


def _say_payments(result: Result) -> None:
    from mms.output.money_tables import as_money, payment_rows, transfer_rows
    from mms.words.money import transfers_remark

    say_table([[name, *amounts] for name, _, *amounts in as_money(payment_rows(result))])
    if len(transfers := transfer_rows(result)) > 1:
        say()
        say_table(as_money(transfers))
    if remark := transfers_remark(result):
        say(remark)


def _say_bundles(result: Result) -> None:
    say()
    for agent in result.agents:
        say(f"{agent.name}: {listed(agent.jobs, MOST_NAMED_JOBS) or 'nothing'}")
    if result.rejected:
        say(f"Left out: {listed(result.rejected, MOST_NAMED_JOBS)}")


def _said_roster(result: Result) -> bool:
    """People by days, a week at a time, unless days hold more jobs than a terminal can show."""
    from mms.rosters.grid import pages, roster, roster_rows

    table = roster(result)
    assert table is not None
    weeks = [roster_rows(table, days, tallies=False) for days in pages(table, "week").values()]
    if max(len(str(cell)) for rows in weeks for row in rows for cell in row[1:]) > WIDEST_ROSTER_CELL:
        return False
    for rows in (*weeks, roster_rows(table, [])):
        say()
        say_rows(rows)
    return True


def _say_why(result: Result, time_limit: float, write: Callable[[str], None]) -> None:
    from mms.api import meet_targets
    from mms.explaining.infeasibility import diagnose
    from mms.model.money.terms import unsold
    from mms.model.objectives import OBJECTIVES

    # A target may be out of reach in a table that has schedules, and then there is nothing to diagnose.
    instance = unsold(result.instance) if result.is_settlement else result.instance
    assert instance is not None
    if result.objective not in (*OBJECTIVES, MONEY):
        if meet_targets(instance, {}, time_limit=time_limit).status != "infeasible":
            return
        write("As the table stands, no schedule fits all the jobs.")
    causes, fixes = diagnose(instance, time_limit)
    for cause in causes:
        write(cause)
    if not fixes:
        write("\nNo single change that was tried gave a schedule in the time.")
        return
    write("\nEach of these was tried, and gives a schedule:")
    for fix in fixes:
        write(f"- {fix.description}")
