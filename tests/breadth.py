"""Cases that run only with `--thorough`, since others like them run every time."""

import pytest

from mms.resources import SAMPLES

LIKE_OTHERS = (
    "Ward shifts",
    "An estate",
    "A month of on-call",
    "A clinic's plan",
    "Envy cannot be avoided",
    "Rooms in a flat",
)


def case_of(*values, usual):
    return pytest.param(*values, marks=() if usual else pytest.mark.thorough)


def every(step, cases):
    """Usually only one case in so many."""
    return [case_of(case, usual=place % step == 0) for place, case in enumerate(cases)]


SAMPLE_CASES = [case_of(name, usual=name not in LIKE_OTHERS) for name in SAMPLES]
