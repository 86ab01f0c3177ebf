"""Any arrangement is read once its parts are pointed at."""

import pytest

from mms.cli import main
from mms.reading.grid import first_rows
from mms.reading.options import ReadOptions
from mms.reading.ranges import areas, ranges_text
from mms.reading.showing import parts_of
from mms.reading.table import find_table
from tests.reading.helpers import faults, picture, reading

TWO = {"Ann": "1 x 1", "Bo": "x 1 1"}
CAN = {"listed": -1}
GRID = "Rota\nBase,Helper,Set-up,Cakes,Tidy,Paid\nN,Ann,yes,no,yes,3\nS,Bo,no,yes,yes,4\n,Total,1,1,2,7"
ARRANGEMENTS = {
    "a grid": (GRID, "B3:B4", "C2:E2", {}),
    "with the headings, and to the end": (GRID, "B2:B", "C2:E2", {}),
    "a whole column and row": (GRID, "B:B", "2:2", {"ignore": "A,F"}),
    "on its side": ("x,Ann,Bo\na,yes,no\nb,no,yes\nc,yes,yes", "B1:C1", "A2:A4", {}),
    "weeks below each other": (
        ",Mon 1,Tue 2\nAnn,yes,no\nBo,no,yes\n,Mon 8\nBo,yes\nAnn,yes",
        "A2:A3,A5:A6",
        "B1:C1,B4",
        {},
    ),
    "a list with answers": ("a,Ann,yes\nb,Bo,yes\nc,Ann,yes\nc,Bo,yes", "B1:B4", "A1:A4", {"marks_at": "C1:C4"}),
    "the same on its side": ("a,b,c,c\nAnn,Bo,Ann,Bo\nyes,yes,yes,yes", "2:2", "1:1", {"marks_at": "3:3"}),
    "jobs listed in a cell": ('Ann,"a, c"\nBo,"b, c"', "A1:A2", "B1:B2", {"marks": CAN}),
    "names listed in a cell": ('Mon,Ann\nTue,Bo\nWed,"Ann, Bo"', "B1:B3", "A1:A3", {"marks": CAN}),
    "names under the days": ("Mon,Tue,Wed\nAnn,Bo,Bo\n,,Ann", "A2:C3", "A1:C1", {"marks": CAN}),
    "jobs without names": ("Ann,Bo\nyes,no\nno,yes\nyes,yes", "A1:B1", None, {"marks_at": "A2:B4"}),
    "only the people": ("Base,Who is it,Mon,Tue,Wed\nN,Ann,yes,no,yes\nS,Bo,no,yes,yes", "B2:B3", None, {}),
}


@pytest.mark.parametrize("name", ARRANGEMENTS)
def test_arrangements(name):
    content, people, jobs, more = ARRANGEMENTS[name]
    instance, _ = reading(content, people_at=people, jobs_at=jobs, **more)
    order = {"jobs listed in a cell": {"Ann": "1 1 x", "Bo": "x 1 1"}}
    assert picture(instance) == order.get(name, TWO)


def test_a_timetable_with_names_in_it():
    content = ",Mon,Tue\n9:00-12:00,Ann,Bo\n13:00-15:00,Ann / Bo,Ann"
    instance, _ = reading(content, people_at="B2:C3", jobs_at="B1:C1,A2:A3", marks=CAN)
    assert picture(instance) == {"Ann": "1 1 x 1", "Bo": "x 1 1 x"}
    assert [(job.group, job.duration) for job in instance.jobs] == [
        ("Mon", 180),
        ("Mon", 120),
        ("Tue", 180),
        ("Tue", 120),
    ]


def test_details_and_limits_beside_the_ranges_come_along():
    content = "Who,a,b,Max jobs\nNeeded,2,1\nAnn,yes,no,1\nBo,yes,yes,2"
    instance, _ = reading(content, people_at="A3:A4", jobs_at="B1:C1")
    assert instance.job_names == ("a #1", "a #2", "b")
    assert [(limit.agents, limit.at_most) for limit in instance.limits] == [(("Ann",), 1), (("Bo",), 2)]


def test_people_are_typed_in_for_a_list_of_jobs():
    content = "Spring clean\nArea,What,Yuck\nHall,Mop,3\nYard,Bins,1"
    instance, _ = reading(content, jobs_at="B3:B4", marks_at="C3:C4", costs=True, names=["Ann", "Bo"])
    assert (instance.job_names, picture(instance)) == (("Mop", "Bins"), {"Ann": "3 1", "Bo": "3 1"})


def test_the_flags(tmp_path, capsys):
    (path := tmp_path / "rota.csv").write_text(GRID)
    assert main(["solve", str(path), "--people-at", "B3:B4", "--days-at", "C2:F2", "--ignore", "F:F"]) == 0
    assert "read: 2 people (Ann, Bo), 3 jobs, 2 marked as unavailable" in capsys.readouterr().err


def test_a_second_sheet_can_be_pointed_at():
    pointing = {"people_at": "B3:B4", "jobs_at": "C2:E2"}
    instance, _ = reading("job\nSet-up\nCakes\nTidy", availability=GRID, availability_options=pointing)
    assert picture(instance) == TWO


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"people_at": "B3:"}, "'B3:' is not a range"),
        ({"people_at": "Z9", "jobs_at": "C2:E2"}, "nothing in Z9"),
        ({"people_at": "B3:B4"}, "could name jobs"),
        ({"people_at": "B3:B4", "ignore": "D:E"}, "Where are the days or jobs?"),
        ({"names": "Ann, Ann"}, "'Ann' is among the names twice"),
        ({"ignore": "A:Z"}, "Every cell is ignored"),
    ],
)
def test_pointing_that_makes_no_table_says_why(options, message):
    assert message in str(faults(GRID, **options))


def test_ranges_are_written_as_they_are_read():
    assert ranges_text(areas("b2, $A$9:A2; c 4:6 AA2:AA B1:1")) == "B2,A2:A9,C:C,4:6,AA2:AA,B1:1"


@pytest.mark.parametrize(
    ("content", "options", "drawing"),
    [
        (GRID.encode(), {"people_at": "B3:B4", "jobs_at": "C2:E2"}, ["iiiiii", "iijjji", "ipmmmi", "ipmmmi", "iiiiii"]),
        (b"Date,Ann,Notes\nMax shifts,2\n2027-03-15,-1,hi\nTotal,-1", {}, ["jpi", "lll", "jmi", "iii"]),
        (b",March 2027\nNo,Name,Mon 15,Tue 16\n1,Ann,off,\n2,Bo,,off", {}, ["iijj", "iijj", "ipmm", "ipmm"]),
        (b"Name,Date,Available\nAnn,2027-03-15,yes\nBo,2027-03-15,no", {}, ["pjm", "pjm", "pjm"]),
    ],
)
def test_each_cell_has_its_part(content, options, drawing):
    settings = ReadOptions(**options)
    parts = parts_of(find_table(content, settings), first_rows(content, settings), len(drawing[0]))
    assert ["".join(part[0] for part in row) for row in parts] == drawing
