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
    "Festival crew": Sample(
        "festival.csv",
        "Synthetic. Perks and drudgery for three volunteers; some jobs can go to a contractor, within a budget of 60.",
        {"budget": 60},
    ),
    "Ward roster with nights": Sample(
        "ward_roster.csv",
        "Synthetic. A week of day, late and night shifts at fixed times; Priya and Tom work half time, "
        "and nobody works more than six.",
        {"max_jobs": 6, "entitlements": {"Priya": "0.5", "Tom": "0.5"}},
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
