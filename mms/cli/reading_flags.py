"""The flags that say how to read a file."""

import argparse
import dataclasses
import shlex
from typing import Any

from mms.cli.flags import add_pairs
from mms.reading.options import CHOICES, FILE_OPTIONS, ROLES, ReadOptions

PAIRS = {"roles": "--role", "marks": "--mark", "availability_options": "--availability-option"}


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    given: dict[str, Any] = {field.name: getattr(arguments, field.name) for field in dataclasses.fields(ReadOptions)}
    given.update({name: dict(given[name]) for name in PAIRS})
    return ReadOptions(**given)


def flags_for(options: dict[str, Any]) -> str:
    """Reading options as they are typed."""
    words = []
    for name, value in options.items():
        if name in PAIRS:
            for pair in (f"{key}={meaning}" for key, meaning in value.items()):
                words += [f"{PAIRS[name]}={pair}"] if pair.startswith("-") else [PAIRS[name], pair]
        else:
            words += [f"--{name.replace('_', '-')}", *([] if value is True else [str(value)])]
    return shlex.join(words)


def add_reading_flags(command: argparse.ArgumentParser) -> None:
    reading = command.add_argument_group("reading the file")
    reading.add_argument("--sheet", help="the workbook's sheet")
    reading.add_argument("--encoding", help="for example cp1252")
    reading.add_argument("--delimiter", help="one character, or 'tab'")
    reading.add_argument("--decimal", choices=CHOICES["decimal"], help="the decimal mark")
    reading.add_argument("--dates", choices=CHOICES["dates"], help="whether day or month comes first")
    reading.add_argument("--header-row", type=int, help="the header's row number")
    reading.add_argument(
        "--shape", choices=CHOICES["shape"], help="a row is a job, an agent, or (long) an agent and a job"
    )
    reading.add_argument("--totals", choices=CHOICES["totals"], help="what to do with rows called 'Total'")
    add_pairs(reading, "--role", "roles", "COLUMN=ROLE", f"one of: {', '.join(ROLES)}")
    reading.add_argument("--agents", type=int, help="the number of agents, for a table with one value column")
    reading.add_argument("--names", default=(), metavar="ANN,BO", help="who shares the jobs, if the sheet does not say")
    reading.add_argument("--needed", type=int, help="how many people each job needs, such as reviewers for a paper")
    reading.add_argument("--people-at", metavar="CELLS", help="where the names are, such as A2:A9, or A2:A to the end")
    reading.add_argument("--jobs-at", "--days-at", metavar="CELLS", help="where the days or jobs are, such as B1:H1")
    reading.add_argument("--marks-at", metavar="CELLS", help="where the answers are, in a list of people and jobs")
    reading.add_argument("--ignore", metavar="CELLS", help="what to leave out, such as D:D,7:9")
    reading.add_argument("--cells", choices=CHOICES["cells"], help="whether cells list what one can do, or cannot")
    reading.add_argument("--gaps", choices=CHOICES["gaps"], help="whether days that nobody listed are jobs")
    reading.add_argument("--clock", choices=CHOICES["clock"], help="12 if 1:00 after 12:00 is in the afternoon")
    reading.add_argument("--day-start", metavar="H:MM", help="deadlines are clock times, and the day starts then")
    reading.add_argument("--zone", help="where the team is, such as Europe/Oslo, so that clock changes count")
    reading.add_argument("--costs", action="store_true", help="the numbers are costs: higher is worse")
    reading.add_argument("--blanks-as-zero", action="store_true", help="a blank value counts as 0")
    reading.add_argument("--hidden", choices=CHOICES["hidden"], help="what to do with hidden rows and columns")
    add_pairs(reading, "--mark", "marks", "WORD=MEANING", "a number or 'unavailable'; leave WORD out for a blank")
    reading.add_argument("--availability", metavar="FILE", help="a grid, poll or form that says who can work when")
    add_pairs(
        reading,
        "--availability-option",
        "availability_options",
        "NAME=VALUE",
        f"for that file: {', '.join(FILE_OPTIONS)}",
    )
