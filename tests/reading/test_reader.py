"""Files as people save them. An ordinary one equals the clean one; an ambiguous one is refused with a remedy."""

import io
import random
import zipfile
from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction

import pytest

import mms
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.output.writer import csv_bytes, instance_rows, xlsx_bytes
from mms.resources import DASHBOARD, SAMPLES
from tests.instances import AWKWARD_NAMES, random_instance, table
from tests.reading.helpers import faults, workbook

CLEAN = """job,group,duration,deadline,Zoë,Ben
Airport,Mon,90,240,1234.5,28
Café,Mon,60,480,-12,-4.25
Depot,Tue,30,60,3,4
"""


def with_column(header, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(CLEAN.splitlines(), (header, *cells), strict=True))


SAME_AS_CLEAN = {
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "european thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1234", "1.234"),
    "spaced thousands": CLEAN.replace("1234", "1\u202f234"),
    "currency": CLEAN.replace("1234.5", '"$1,234.50"').replace("-12", "-€12").replace("28", "28 EUR"),
    "minus signs": CLEAN.replace("-12", "(12)").replace("-4.25", "−4.25"),
    "trailing minus": CLEAN.replace("-12", "12-"),
    "exponent": CLEAN.replace("1234.5", "1.2345E+03"),
    "full-width digits": CLEAN.replace("90", "９０"),
    "float noise": CLEAN.replace("1234.5", "1234.5000000000002"),
    "spaces": CLEAN.replace(",", " , "),
    "header case": CLEAN.replace("job,group,duration", "JOB,Group,DURATION"),
    "synonyms": CLEAN.replace("job,group,duration,deadline", "Task,Day,Processing time (min),Due"),
    "h:mm": CLEAN.replace("90,240", "1:30,4:00").replace("60,480", "1:00,8:00").replace("30,60", "0:30,1:00"),
    "units": CLEAN.replace("90,", "1h30,").replace("60,480", "60 min,8h"),
    "hours beside minutes": CLEAN.replace("duration,deadline", "duration (min),deadline (h)")
    .replace("240", "4")
    .replace("480", "8")
    .replace(",60,3", ",1,3"),
    "title": "Rota,,,,,\nExported,2026-01-05\n,,,,,\n" + CLEAN,
    "group header": ",,Times,,Drivers,\n" + CLEAN,
    "separator hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "empty rows and columns": "\n".join(f",{line},," for line in CLEAN.replace("\nC", "\n\nC").splitlines()),
    "units row": CLEAN.replace("\nAir", "\n,,min,min,€,€\nAir"),
    "totals row": CLEAN + "Total,,180,,1225.5,27.75\n",
    "unnamed totals row": CLEAN + ",,,,1225.5,27.75\n",
    "totals column": with_column("Total", 1262.5, -16.25, 7),
    "id column": with_column("Job ID", 17, 18, 40),
    "text column": with_column("Notes", "ring first", "", "gate 4"),
    "group spelling": CLEAN.replace("Café,Mon", "Café,mon."),
    "no-break space": CLEAN.replace("Airport,", "Airport\xa0,"),
    "agents as rows": "agent,Airport,Café,Depot\ngroup,Mon,Mon,Tue\nduration,90,60,30\n"
    "deadline,240,480,60\nZoë,1234.5,-12,3\nBen,28,-4.25,4",
    "long": "person,job,group,duration,deadline,value\nZoë,Airport,Mon,90,240,1234.5\nBen,Airport,,,,28\n"
    "Zoë,Café,Mon,60,480,-12\nBen,Café,Mon,60,480,-4.25\nBen,Depot,Tue,30,60,4\nZoë,Depot,,,,3",
    "workbook": workbook(
        Notes=[["Read me"]],
        Week=[
            ["job", "group", "duration", "deadline", "Zoë", "Ben"],
            ["Airport", "Mon", time(1, 30), 240, 1234.5, 28],
            ["Café", None, 60, 480, -12, "-4.25"],
            ["Depot", "Tue", 30, 60, 3.0000000001, 4],
            "B2:B3",
        ],
    ),
}
NEED_A_NOTICE = (
    "windows",
    "float noise",
    "synonyms",
    "title",
    "totals row",
    "totals column",
    "id column",
    "text column",
    "group spelling",
)


@pytest.mark.parametrize("name", SAME_AS_CLEAN)
def test_ordinary_files_read_like_the_clean_one(name):
    content = SAME_AS_CLEAN[name]
    assert mms.read(content if isinstance(content, bytes) else content.encode()) == table(CLEAN)


@pytest.mark.parametrize("name", NEED_A_NOTICE)
def test_guesses_are_announced(name):
    content = SAME_AS_CLEAN[name]
    with pytest.warns(mms.InputWarning):
        mms.read(content if isinstance(content, bytes) else content.encode())


@pytest.mark.filterwarnings("error")
def test_clean_files_are_read_exactly_and_quietly():
    instance = table(CLEAN)
    assert (instance.agents, instance.jobs[0]) == (("Zoë", "Ben"), Job("Airport", "Mon", 90, 240))
    assert (instance.values.tolist(), instance.scale) == ([[123450, -1200, 300], [2800, -425, 400]], 100)
    for path in (DASHBOARD / "sample_data" / "template.csv", *(sample.path for sample in SAMPLES.values())):
        mms.read(path)


def test_a_no_break_space_in_a_name_is_a_space():
    assert table("job,A\nAirport\xa0run,1").job_names == ("Airport run",)


def test_a_group_takes_its_commonest_spelling():
    assert table("job,group,A\nx,MON,1\ny,Mon,5\nz,Mon,2").groups == ("Mon",)


def test_serial_dates_get_a_notice():
    with pytest.warns(mms.InputWarning, match="serial dates"):
        table("job,start,duration,A\nx,46082.29,60,1")


def test_real_words_tell_the_code_page():
    text = "job,Анна,Борис\nУборка кухни,1,2\nПоездка в аэропорт,3,4\nПокупка продуктов,5,1\nНочное дежурство,2,2"
    assert mms.read(text.encode("cp1251")) == table(text)


def test_names_stay_as_typed():
    instance = table("job,NA,007\n1e3,1,2\n007,3,5\nnull,5,1")
    assert (instance.agents, instance.job_names) == (("NA", "007"), ("1e3", "007", "null"))


@pytest.mark.parametrize(
    ("content", "cause", "settled"),
    [
        ("job;A;B\nx;1.234;2", "decimals or thousands", lambda instance: instance.value(0, 0) == Fraction("1.234")),
        ("job,A,B\nx,,2\ny,1,1", "blank", lambda instance: instance.value(0, 0) == 0),
        ("job,A\nx,1\ny,1\nTotal,9", "row of totals", lambda instance: len(instance.jobs) == 2),
        ("job,hours\nx,1\ny,4", "how many agents", lambda instance: instance.values.tolist() == [[1, 4]] * 2),
        (
            "job,start,duration,A\nx,01/02/2024 08:00,5,1",
            "day/month",
            lambda instance: instance.times.start_text(instance.jobs[0].start) == "2024-02-01 08:00",
        ),
        (
            "job,duration,deadline,A\nx,30,2 pm,1",
            "when the day starts",
            lambda instance: instance.jobs[0].deadline == 360,
        ),
        ("job,A,B\nx,1,2,5\ny,1,1", "no name above", lambda instance: instance.agents == ("A", "B")),
        (
            workbook(One=[["job", "A"], ["x", 1]], Two=[["job", "B"], ["x", 1]]),
            "several sheets",
            lambda instance: instance.agents == ("A",),
        ),
    ],
)
def test_ambiguity_is_refused_with_a_remedy_that_works(content, cause, settled):
    error = faults(content)
    assert cause in str(error)
    assert settled(mms.read(content if isinstance(content, bytes) else content.encode(), **error.remedies[0].options))


@pytest.mark.parametrize(
    ("name", "page"),
    [("Бузу Дитаба", "cp1251"), ("覆極表ェォズゴ", "cp932"), ("单涤村档", "gbk"), ("유껸느 왜떽", "cp949")],
)
def test_other_scripts_are_read_right_or_offered_with_a_preview(name, page):
    content = f"job,A\n{name},1\n".encode(page)
    try:
        assert mms.read(content).job_names == (name,)
    except mms.InputError as error:
        assert {"encoding": page} in [remedy.options for remedy in error.remedies if name in remedy.label]
    assert mms.read(content, encoding=page).job_names == (name,)


def test_all_faults_come_at_once_by_cell():
    error = faults("job,duration,pinned,A,B\nx,-5,,1,\n\nx,1,Nobody,#DIV/0!,2\n,1,,3,4\ny,1,,1,1")
    assert {(fault.row, fault.column) for fault in error.faults} == {
        (2, "duration"),
        (2, "B"),
        (4, "job"),
        (4, "pinned"),
        (4, "A"),
        (5, "job"),
    }
    assert "row 2, column 'B': the value is blank" in str(error)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("job,A\n", "no jobs"),
        ("x,1,2\ny,3,4", "needs a header"),
        ("job,A,A\nx,1,2", "two agents"),
        ("job,notes\nx,hello", "No agent"),
        ('job,A\n"x,1\ny,2\n', "never closes"),
        ('job,A\nx,1.5\ny,"2,25"\nz,3.5', "row 3, column 'A'"),
        ("job,A\nx,12%\ny,5%", "not a number"),
        ("job,A\nx,1\ny,NaN", "row 3, column 'A'"),
        ("job,start,duration,A\nx,1,1,1\ny,,1,1", "cannot mix fixed and flexible"),
        ("job,start,end,duration,A\nx,08:00,09:00,45,1", "does not match"),
        ("job,start,duration,A\nx,08:00,5,1\ny,09:00,5,1\nz,7,5,1", "row 4, column 'start'"),
        ("job,A\nx,1e300", "too large"),
        ("job,A\nx,900000000000000\ny,900000000000000", "too large to add up"),
        ("job,count,A\nx,2.5,1", "whole number"),
        ("agent,x,y\nA,1,oops\nB,1,2", "row 2, column 'y'"),
        ("job,agent,value\nx,A,1\nx,A,2", "already has a value"),
        ("job,A\nZoë,1\nRené,2\nSøren,".encode() + b"3\nJos\xe9,4", "row 5"),
        (b"\xd0\xcf\x11\xe0 old", "damaged"),
        (b"PK\x03\x04 cut short", "damaged"),
        (bytes(range(256)) * 9, "not a text table"),
    ],
)
def test_bad_input_names_the_cause(content, message):
    assert message in str(faults(content))


def test_a_missing_file():
    with pytest.raises(mms.InputError, match="Cannot open"):
        mms.read("no such file.csv")


def test_numbers_that_only_look_like_totals_or_ids_stay_with_a_notice():
    with (
        pytest.warns(mms.InputWarning, match="counts up by one"),
        pytest.warns(mms.InputWarning, match="sum of all other jobs"),
    ):
        assert table("job,Pos,B\nx,1,4\ny,2,5\nz,3,9").values.shape == (2, 3)
    assert table("job,Pos,B\nx,1,4\ny,2,5\nz,3,8", roles={"Pos": "ignore"}).agents == ("B",)


def test_counts_costs_and_plain_workload():
    instance = table("task,count,effort\nsweep,2,3\nmop,1,5", agents=2, costs=True)
    assert (instance.job_names, instance.values.tolist()) == (("sweep #1", "sweep #2", "mop"), [[-3, -3, -5]] * 2)
    assert table("job,duration\nx,3\ny,4", agents=3).values.tolist() == [[-3, -4]] * 3


def test_fixed_times():
    night = table("job,start,end,A\nnight,22:00,6:30,1\nday,7 am,15:00,1").jobs
    assert [(job.start, job.duration) for job in night] == [(1320, 510), (420, 480)]
    dated = table("job,start,duration,A\nx,2024-03-13 22:00,8:30,1")
    for other in (
        "job,date,start,end,A\nx,13.03.2024,22:00,06:30,1",
        "job,start,end,A\nx,3/13/2024 10:00 PM,3/14/2024 6:30 AM,1",
    ):
        assert table(other) == dated
    assert mms.read(workbook(S=[["job", "start", "duration", "A"], ["x", datetime(2024, 3, 13, 22), 510, 1]])) == dated
    assert table("job,duration,deadline,A\nx,60,06:00,1", day_start="22:00").jobs[0].deadline == 480


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b"x" * (50 * 2**20 + 1), "50 MB"),
        (lambda: "job," + ",".join(f"a{i}" for i in range(201)) + "\nx" + ",1" * 201, "the limit is 200"),
        (lambda: "job," + ",".join(f"a{i}" for i in range(900)) + "\nx" + ",1" * 900, "the limit is 200"),
        (lambda: "job,A\n" + "x,1\n" * 60_000, "50,000 jobs"),
        (lambda: "job,count,A\nx,40000,1\ny,40000,1", "the limit is 50,000"),
        (
            lambda: (
                "job," + ",".join(f"a{i}" for i in range(100)) + "".join(f"\nx{i}" + ",1" * 100 for i in range(20_001))
            ),
            "2,000,000",
        ),
        (lambda: "job,A\n" + "," * 10**6, "past every limit"),
    ],
)
def test_limits(make, limit):
    assert limit in str(faults(make()))


def test_a_workbook_with_too_many_rows():
    assert "the limit is 50,000 jobs" in str(faults(xlsx_bytes({"S": [["job", "A"], *[["x", 1]] * 50_200]})))


def test_a_workbook_that_unpacks_to_far_more():
    content = io.BytesIO(workbook(S=[["job", "A"], ["x", 1]]))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet9.xml", b" " * (130 * 2**20))
    assert "unpacks to more" in str(faults(content.getvalue()))


@pytest.mark.parametrize("seed", range(60))
def test_writing_then_reading_changes_nothing(seed):
    draw, instance = (
        random.Random(seed),
        random_instance(seed, ("deadlines", "fixed", "rejections", "pins"), 0.6).replace(budget=None),
    )
    names = dict(zip(instance.agents, draw.sample(AWKWARD_NAMES, 4), strict=False))
    jobs = [
        replace(
            job,
            name=name,
            group=job.group and "=B",
            pinned=names.get(job.pinned),
            excluded=frozenset(map(names.get, job.excluded)),
        )
        for job, name in zip(instance.jobs, draw.sample(AWKWARD_NAMES, 8), strict=False)
    ]
    instance = Instance(tuple(names.values()), tuple(jobs), instance.values, instance.scale)
    rows = instance_rows(instance)
    assert mms.read(csv_bytes(rows)) == instance
    assert mms.read(xlsx_bytes({"Data": rows})) == instance


@pytest.mark.parametrize(
    "text", ["job,start,duration,A\nx,2024-03-13 22:00:20,0:10:05,1", "job,start,end,A\nx,23:00,01:00,1"]
)
def test_times_survive_writing(text):
    assert mms.read(csv_bytes(instance_rows(table(text)))) == table(text)


@pytest.mark.parametrize("seed", range(12))
def test_the_reader_returns_an_instance_or_raises_input_error(seed):
    draw = random.Random(seed)
    pieces = [
        *b",;\t\n\r\"'()-.:|\x00\xff\xe9 09e",
        b"job",
        b"start",
        b"end",
        b"agent",
        b"count",
        b"date",
        b"Total",
        b"2024-13-45",
        b"1e99",
        b"24:61",
        b"pm",
        b"h",
    ]
    originals = [
        *SAME_AS_CLEAN.values(),
        SAMPLES["Ward roster with nights"].path.read_text()[:200],
        SAMPLES["Festival crew"].path.read_text(),
    ]
    options = [
        {},
        {},
        {"shape": "long"},
        {"shape": "agents"},
        {"agents": 2},
        {"day_start": "8:00"},
        {"blanks_as_zero": True},
        {"header_row": 2},
    ]
    outcomes = set()
    for _ in range(300):
        original = draw.choice(originals)
        content = bytearray(original if isinstance(original, bytes) else original.encode())
        for _ in range(draw.randint(1, 4)):
            place, piece = draw.randrange(len(content)), draw.choice(pieces)
            content[place : place + draw.choice([0, 1, 5])] = piece if isinstance(piece, bytes) else bytes([piece])
        try:
            outcomes.add(type(mms.read(bytes(content), **draw.choice(options))))
        except mms.InputError as error:
            outcomes.add(type(error))
    assert outcomes == {Instance, mms.InputError}
