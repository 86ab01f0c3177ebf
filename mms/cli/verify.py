"""`mms verify`: its flags and its work. Slow imports wait until it runs."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from mms.cli.output import say
from mms.model.errors import InputError


def add_verify_flags(command: ArgumentParser) -> None:
    command.add_argument("file")
    command.add_argument(
        "--time-limit", default="60", metavar="SECONDS", help="for proving the bounds again; default: %(default)s"
    )
    command.set_defaults(run=verify)


def verify(arguments: Namespace) -> int:
    from mms.output.scenario import load_scenario

    stored = load_scenario(arguments.file).result
    if stored is None:
        raise InputError("The scenario holds no result to verify.")
    from mms.api import seconds
    from mms.cli.solving import get_ready, show
    from mms.explaining.recheck import recheck
    from mms.plans.proposal import with_guessed_leave

    stored = replace(stored, instance=with_guessed_leave(stored.instance))
    get_ready(stored.instance)
    checked = recheck(stored, seconds(arguments.time_limit))
    say("\n".join(checked.findings or ["Verified: every claim in the file was checked or proved again."]) + "\n")
    status = show(checked.result)
    return 2 if checked.withdrawn else max(status, bool(checked.unconfirmed))
