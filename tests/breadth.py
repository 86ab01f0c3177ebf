"""Cases that run only with `--thorough`, since others like them run every time."""

import pytest


def case_of(*values, usual):
    return pytest.param(*values, marks=() if usual else pytest.mark.thorough)


def every(step, cases):
    """Usually only one case in so many."""
    return [case_of(case, usual=place % step == 0) for place, case in enumerate(cases)]
