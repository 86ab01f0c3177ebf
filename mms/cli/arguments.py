"""The command line's flags."""

import argparse

from mms.cli.app import add_app_flags
from mms.cli.flags import add_pairs
from mms.cli.reading_flags import add_reading_flags
from mms.cli.rule_flags import add_rule_flags
from mms.cli.verify import add_verify_flags
from mms.model.objectives import OBJECTIVES, TIES


def _run_on_table(arguments: argparse.Namespace) -> int:
    import mms.cli.commands as commands

    return int(getattr(commands, arguments.command.replace("-", "_"))(arguments))


def _add_input(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run_on_table)
    command.add_argument("file", help="a CSV, TSV or Excel table, or a saved scenario")
    command.add_argument("--json", action="store_true", help="print JSON")
    add_rule_flags(command)
    add_reading_flags(command)


def _add_method(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--objective",
        choices=OBJECTIVES,
        help="the best worst ratio, the least worst or total shortfall, or equal amounts; "
        "default: the scenario's, else multiplicative",
    )
    command.add_argument(
        "--ties",
        choices=TIES,
        help="among equally fair allocations, the best total or the most even; default: the scenario's, else total",
    )


def _add_search(command: argparse.ArgumentParser, solvers: bool = True) -> None:
    command.add_argument("--time-limit", default="10", metavar="SECONDS", help="default: %(default)s")
    command.add_argument("--seed", type=int, default=0)
    command.add_argument(
        "--verbose", action="store_true", help="log each step of 'auto' on standard error, with its work and gain"
    )
    if solvers:
        command.add_argument("--solver", default="auto", help="auto, dp, matching, layered or deadline")
        command.add_argument("--backend", help="for layered and deadline: nfold, or a PuLP solver; default: HiGHS")


def _add_output(command: argparse.ArgumentParser, kinds: str) -> None:
    text = f"also write {kinds}; may be repeated"
    command.add_argument("--output", action="append", default=[], metavar="FILE", help=text)


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="mms", description="Divide jobs among people fairly, and prove it.", allow_abbrev=False
    )
    root.set_defaults(verbose=False)
    commands = root.add_subparsers(dest="command", required=True)

    def command(name: str, help: str, table: bool = True) -> argparse.ArgumentParser:
        # Abbreviations are off: a later flag could make one ambiguous and break a script.
        made = commands.add_parser(name, help=help, description=help, allow_abbrev=False)
        if table:
            _add_input(made)
        return made

    solve = command("solve", "find the fairest allocation")
    _add_method(solve)
    _add_search(solve)
    solve.add_argument("--no-tie-breaks", action="store_true", help="stop at the first fairest allocation")
    _add_output(
        solve,
        ".csv (allocation), .xlsx, .html (report), .json (scenario), .lp (program), "
        ".ics (the team's calendar) or .zip (a calendar for each person)",
    )

    in_use = solve.add_argument_group("changing a roster that is in use")
    in_use.add_argument(
        "--previous", metavar="FILE", help="a scenario, or an allocation as --output writes it; default: FILE's result"
    )
    in_use.add_argument("--keep-before", metavar="DATE", help="jobs that start before this day stay as they were")
    in_use.add_argument("--fewest-moves", action="store_true", help="move as few jobs as fairness allows")

    settle = command("settle", "for values in money: give things to whoever values them most, and even it out in cash")
    settle.add_argument(
        "--pot", metavar="AMOUNT", help="cash to share or, below 0, a rent or bill; default: FILE's, or 0"
    )
    add_pairs(settle, "--sell", "sales", "THING=PRICE", "sell the thing, and share its price; may be repeated")
    _add_search(settle, solvers=False)
    _add_output(settle, ".csv (allocation), .xlsx, .html (report), .json (scenario) or .toml (plan)")

    command("inspect", "show how the file was read, its parameters and the regimes that apply")

    targets = command("targets", "find a schedule that gives agents their targets, or prove that there is none")
    add_pairs(targets, "--target", "targets", "AGENT=NUMBER", "the least value for this agent; may be repeated")
    _add_search(targets)

    penalty = command("least-penalty", "find the least penalty that reaches a target, or any schedule at all")
    target = penalty.add_mutually_exclusive_group()
    target.add_argument("--alpha", help="the ratio that everyone must get; 1 is a full share")
    target.add_argument("--delta", help="the largest shortfall allowed")
    _add_search(penalty)

    sweep = command("sweep", "solve again and again while one thing changes")
    sweep.add_argument(
        "--over", required=True, choices=("agents", "slack", "budget", "noise"), help="slack and noise are in percent"
    )
    sweep.add_argument("--values", required=True, nargs="+", metavar="NUMBER")
    sweep.add_argument("--trials", type=int, default=5, help="draws at each level of noise; default: %(default)s")
    _add_method(sweep)
    sweep.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler; default: $MMS_DASK_SCHEDULER, else this machine"
    )
    _add_search(sweep, solvers=False)

    add_verify_flags(command("verify", "check a saved scenario's result from scratch", table=False))
    add_app_flags(command("app", "start the dashboard", table=False))
    return root
