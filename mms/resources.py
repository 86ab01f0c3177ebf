"""Where the dashboard and the samples are: beside the package in a checkout, inside it when installed."""

from pathlib import Path
from typing import Any, NamedTuple

_PACKAGE = Path(__file__).resolve().parent
DASHBOARD = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard" / "app.py").exists() else _PACKAGE.parent


class Sample(NamedTuple):
    file: str
    story: str
    settings: dict[str, Any] = {}  # noqa: RUF012

    @property
    def path(self) -> Path:
        return DASHBOARD / "sample_data" / self.file


_DAYS_PRESENT = {"Ben": "0.77", "Chloe": "0.9", "Elif": "0.6"}

SAMPLES = {
    "A week of rides": Sample(
        "rides.csv",
        "Synthetic. Four drivers share a week of bookings, each due by a set minute of the shift and "
        "worth more to those who live near.",
    ),
    "Ward shifts": Sample(
        "ward_shifts.csv",
        "Synthetic. Four nurses rate a long weekend's duties; some are liked, most are not, and all must fit the day.",
    ),
    "Household chores": Sample(
        "chores.csv", "Synthetic. Three flatmates say how much they dislike each of the week's chores."
    ),
    "An estate": Sample("estate.csv", "Synthetic. Three heirs each spread 1,000 points over what their aunt left."),
    "An estate with a house": Sample(
        "house.csv",
        "Synthetic. Three heirs put a price on each thing. The house outweighs all the rest, and there is cash too.",
        {"money": True, "pot": 12_000},
    ),
    "Rooms in a flat": Sample(
        "flat.toml", "Synthetic. Four flatmates get one room each, and split the rent by what the rooms are worth."
    ),
    "Festival crew": Sample(
        "festival.csv",
        "Synthetic. Perks and drudgery for three volunteers; some jobs can go to a contractor, within a budget of 60.",
        {"budget": 60},
    ),
    "Ward roster with nights": Sample(
        "ward_roster.csv",
        "Synthetic. A week of day, late and night shifts for five nurses, with rest between shifts and limits on "
        "hours, nights and weekends. Priya and Tom work half time.",
        {
            "rest": 11 * 60,
            "limits": [
                {"of": "time", "per": "week", "at_most": 48 * 60},
                {"kind": "night", "at_least": 1, "at_most": 2},
                {"kind": "weekend", "at_most": 2},
                {"at_most": 3, "agents": ["Priya", "Tom"]},
            ],
            "entitlements": {"Priya": "0.5", "Tom": "0.5"},
        },
    ),
    "A month of on-call": Sample(
        "on_call.csv",
        "Synthetic. Six doctors share April's on-call days. Three take leave, and do less for it; Fridays and weekends "
        "weigh more, and so do the days that someone asked to keep free.",
        {
            "limits": [{"per": 3, "at_most": 1}, {"kind": "weekend", "at_most": 2}],
            "entitlements": _DAYS_PRESENT,
            "presence": _DAYS_PRESENT,
        },
    ),
    "A clinic's plan": Sample(
        "clinic.toml",
        "Synthetic, from a plan's file. Six people staff a desk, always with a senior, and the nights. One works half "
        "time, two are away on some days, and Easter closes the desk.",
    ),
    "Reviewers for ten papers": Sample(
        "reviewers.csv",
        "Synthetic. Each paper needs three different reviewers without a conflict of interest. A paper costs 1 to "
        "someone who bid on it, 2 for a maybe, and 3 otherwise.",
        {"limits": [{"at_least": 4, "at_most": 5}]},
    ),
    "Objectives that disagree": Sample(
        "disagree.csv",
        "Synthetic. Promises already made leave too little to go round, and the three objectives spread "
        "the loss differently.",
    ),
    "No fair allocation exists": Sample(
        "no_mms.csv",
        "Feige, Sapir and Tauber's published example: every share is 40, yet someone always gets 39 or less.",
    ),
    "Envy cannot be avoided": Sample(
        "no_envy_freeness.csv",
        "Synthetic, after Jansen, Lassota, Tutas and Vetta: the only schedule leaves one machine envious by every job.",
    ),
}
