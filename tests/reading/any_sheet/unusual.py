"""Sixteen synthetic sheets in the layouts of public ones: the questions that each may ask, and its right reading."""

from datetime import date
from typing import NamedTuple

from tests.reading.helpers import SHEETS

UNUSUAL = SHEETS / "unusual"


class Right(NamedTuple):
    answers: list[str]  # the labels of the remedies to choose, in turn
    sentence: str
    picture: dict[str, str]  # each number is a cost, and x is unavailable
    first_day: date | None = None
    names: str = ""  # typed in, where the sheet has none


MARCH_15 = date(2027, 3, 15)
RIGHT = {
    "overlapping_slots.csv": Right(
        [], "2 people (Orla, Piet), 4 jobs", {"Orla": "0.75 0.75 1 1", "Piet": "1 1 0.75 0.75"}
    ),
    "day_nobody_listed.csv": Right(
        ["'listed' means away", "Every day is a job"],
        "4 people (Orla, Piet, Quin, Rhea), 5 days from 15 March, 5 days away",
        {"Orla": "x x 1 1 1", "Piet": "1 x 1 1 x", "Quin": "1 1 1 x 1", "Rhea": "1 1 1 1 1"},
        MARCH_15,
    ),
    "tallies.tsv": Right(
        ["'YES: GREAT' means would like"],
        "3 people (Orla, Piet, Quin), 4 jobs on 2 days from 15 March, 4 marked as unavailable",
        {"Orla": "0.75 0.75 x 1", "Piet": "1 x 1 0.75", "Quin": "x 0.75 x 1"},
        MARCH_15,
    ),
    "weekdays_and_skills.csv": Right(
        ["1 means free"],
        "3 people (Orla, Piet, Quin), 5 days, 4 days away",
        {"Orla": "1 1 x 1 1", "Piet": "x 1 1 1 x", "Quin": "1 x 1 1 1"},
    ),
    "difficulty.csv": Right(
        [], "2 people (Ann, Bo), 4 jobs", {"Ann": "3 1 2.5 1.5", "Bo": "3 1 2.5 1.5"}, names="Ann, Bo"
    ),
    "unix_times.csv": Right(
        [],
        "3 people (Orla Vane, Piet Moss, Quin Hale), 4 jobs on 1 day from 15 March, 7 marked as unavailable",
        {"Orla Vane": "1 1 x x", "Piet Moss": "x x 1 x", "Quin Hale": "1 x 1 x"},
        MARCH_15,
    ),
    "bids.csv": Right(
        ["1 for each paper", "A blank means as a last resort"],
        "3 people (rev-a, rev-b, rev-c), 4 jobs, 2 marked as unavailable",
        {"rev-a": "1 x 2 1.5", "rev-b": "2 1 1.5 2", "rev-c": "x 2 1 1"},
    ),
    "bids.cat": Right(
        ["1 for each paper"],
        "2 people (Voter 1, Voter 2), 52 jobs, 5 marked as unavailable",
        {"Voter 1": "1 1 1.5" + " 2" * 49, "Voter 2": "2 x 2 1 x x x x" + " 2" * 44},
    ),
    "shift_letters.csv": Right(
        [],
        "7 people (Orla, Piet, Quin, …), 20 jobs on 10 days from 15 March, 64 marked as unavailable",
        {
            "Orla": "x 1 x x x 1 x 1 x 1 x x 1 1 1 1 x x 1 1",
            "Piet": "x x 1 x x 1 x 1 x x 1 1 1 x 1 1 x x x x",
            "Quin": "x x x x 1 1 x 1 1 x 1 1 1 x 1 1 1 1 x 1",
            "Rhea": "x 1 1 x x x x x 1 1 1 1 x 1 x x x x 1 1",
            "Sven": "1 1 1 1 x x 1 1 1 x x x 1 1 1 1 x 1 x x",
            "Tova": "x x 1 1 1 1 1 x 1 1 1 1 x 1 x x 1 1 x x",
            "Udo": "1 1 x x 1 1 1 x 1 1 x 1 1 1 1 1 1 x x x",
        },
        MARCH_15,
    ),
    "ticked_hours.csv": Right(
        [],
        "2 people (Orla Vane, Piet Moss), 6 jobs, 3 marked as unavailable",
        {"Orla Vane": "1 1 1 x 1 1", "Piet Moss": "x 1 1 1 1 x"},
    ),
    "no_header.csv": Right(
        ["Read 'listed in D' and 'listed in C' as away", "Every day is a job"],
        "6 people (Orla, Piet, Quin, …), 7 days from 15 March, 16 days away",
        {
            "Orla": "x x 1 1 1 1 1",
            "Piet": "1 x 1 1 1 1 x",
            "Quin": "x x 1 1 1 1 x",
            "Rhea": "x x 1 x 1 1 x",
            "Sven": "1 x 1 x 1 1 x",
            "Tova": "x x 1 1 1 1 1",
        },
        MARCH_15,
    ),
    "poll_in_norwegian.csv": Right(
        [],
        "3 people (Orla, Piet, Quin), 6 jobs on 3 days from 12 April, 9 marked as unavailable",
        {"Orla": "1 x 1 x x 1", "Piet": "x 1 1 x 1 x", "Quin": "1 1 x 1 x x"},
        date(2027, 4, 12),
    ),
    "extra_columns.csv": Right(
        [],
        "4 people (Vane, Orla; Moss, Piet; Hale, Quin; Lund, Rhea), 5 days, 7 days away",
        {"Vane, Orla": "1 1 x 1 1", "Moss, Piet": "x 1 1 1 x", "Hale, Quin": "1 x 1 x 1", "Lund, Rhea": "1 1 1 x x"},
    ),
    "setting_rows.csv": Right(
        [
            "Go on without 'Active' and 'Target Shifts'",
            "'Auto' means free",
            "'Willing' means would like",
            "'Unwilling' means if need be",
        ],
        "3 people (Orla, Piet, Quin), 4 days from 15 March, 3 days away",
        {"Orla": "1 0.75 x 1", "Piet": "x 1 1.5 1", "Quin": "1 x 1 1"},
        MARCH_15,
    ),
    "side_by_side.csv": Right(
        ["Higher is better"],
        "2 people (Orla, Piet), 6 jobs",
        {"Orla": "-3 100 -2 100 0 -1", "Piet": "0 -5 100 -4 100 0"},
    ),
}
FINISHED = UNUSUAL / "finished_with_balances.xlsx"
