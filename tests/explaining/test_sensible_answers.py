"""Tables on which the best total gives absurd answers, uploaded with no setting touched."""

import pytest

from tests.ui.conftest import data_folder  # noqa: F401
from tests.ui.visitor import Visitor


def rows(header, *lines):
    return "\n".join([header, *lines])


# The table, what the page must say, and how many jobs people get.
TABLES = {
    "heirs": (
        rows("job,Ann,Bo,Cy,Dee", "House,310,300,290,280", "Car,22,20,18,21", "Piano,9,5,8,6"),
        "too few wanted jobs for 4 people",
        [1, 1, 1],
    ),
    "chores": (
        rows("job,Ann,Bo,Cy,Dee", "Move house,-100,-100,-100,-100", *(f"Errand {n},-9,-10,-10,-10" for n in range(9))),
        "What everyone carries",
        [1, 3, 3, 3],
    ),
    "shifts": (
        rows("job,Ann,Bo,Cy,Dee,Eli,Flo,Gus", *(f"Shift {n},{'-100,' * 6}-101" for n in range(12))),
        "provably as even as it can be",
        [1, 1, 2, 2, 2, 2, 2],
    ),
    "away": (
        rows("job,excluded,Ann,Bo,Cy,Dee", *(f"Job {n},{'Dee' * (n > 1)},11,10,10,10" for n in range(24))),
        "Dee is excluded from 22 jobs",
        [2, 7, 7, 8],
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_the_default_answers_are_sensible(name):
    content, words, sizes = TABLES[name]
    visitor = Visitor().upload(content).visit("results")
    assert words in visitor.text
    assert sorted(len(agent.jobs) for agent in visitor.work.result.agents if agent.jobs) == sizes
    shown = [visitor.text, *(each.value for each in visitor.app.metric), visitor.app.table[0].value.to_csv()]
    assert "∞" not in "".join(shown)
