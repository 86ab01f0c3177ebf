"""The report and the workbook."""

import io
import re

import openpyxl
import pytest

import mms
from mms.comparing.compare import compare
from mms.model.instance import Instance
from mms.model.jobs import Job
from mms.model.reshape import with_settings_of
from mms.output.report import html_report
from mms.output.tables import allocation_rows
from mms.output.workbook import workbook
from mms.output.writer import csv_bytes
from mms.reading.allocation import read_allocation
from tests.breadth import SAMPLE_CASES
from tests.instances import AWKWARD_NAMES, awkward_instance, sample
from tests.output.rosters import ward


@pytest.mark.parametrize("name", SAMPLE_CASES)
def test_every_sample_is_proved_and_exports(name):
    result = mms.solve(sample(name), time_limit=60)
    assert (result.status, result.shares_proved, result.pareto_optimal) == ("optimal", True, True)
    page = html_report(result, name, compare(result, time_limit=0.3)).decode()
    assert all(f"<h3>{agent}</h3>" in page for agent in result.instance.agents)
    assert not re.search(r"<(script|link|img)[^>]* (src|href)=", re.sub(r"(?s)<script>.*?</script>", "", page))
    data = mms.read(workbook(result), sheet="Data", zone=result.instance.times.zone)
    assert with_settings_of(data, result.instance) == result.instance
    assert read_allocation(result.instance, csv_bytes(allocation_rows(result))).tolist() == result.owners.tolist()


def test_names_stay_text_in_exports():
    result = mms.solve(awkward_instance(), "additive")
    page = html_report(result, "<i>title</i>").decode()
    assert "<img src=x" not in page and "<i>title" not in page and "&lt;img src=x" in page
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(workbook(result))) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=SUM(A1:A9)"} == {"s"}
    listing = csv_bytes(allocation_rows(result))
    assert not re.search(rb'(^|,|\n)"?[=+@]', listing)
    assert read_allocation(result.instance, listing).tolist() == result.owners.tolist()


def roster_sheet(result):
    book = openpyxl.load_workbook(io.BytesIO(workbook(result)))
    assert book.sheetnames[:2] == ["Roster", "Summary"]
    return book["Roster"]


def test_the_workbook_begins_with_the_roster_a_page_wide():
    sheet = roster_sheet(mms.solve(ward()))
    rows = [[cell or "" for cell in row[:2]] for row in sheet.values]
    assert rows[1:5] == [["Person", "Mon 1 Mar"], ["Ann", "Desk"], ["Bo", "Night"], ["Cy", "Night"]]
    assert rows[7:11] == [["Person", "Mon 8 Mar"], ["Ann", "leave"], ["Bo", ""], ["Cy", "Desk"]]
    assert rows[13:17] == [["Person", "Shifts"], ["Ann", "1"], ["Bo", "1"], ["Cy", "2"]]
    assert {"Night: 22:00–06:00", "At least 11 hours between shifts"} <= {row[0] for row in rows}
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, 0)


def test_a_large_teams_weeks_each_get_a_page_and_names_stay_text():
    names = [*AWKWARD_NAMES, *(f"Nurse {number}" for number in range(11))]
    jobs = [Job(name, day=20878 + day, pinned=name) for day, name in enumerate(names[:14])]
    result = mms.solve(Instance.build(names, jobs, [[-1] * len(jobs)] * len(names)), "additive")
    sheet = roster_sheet(result)
    tops = [sheet.cell(page_break.id + 1, 1).value for page_break in sheet.row_breaks.brk]
    assert tops == ["Mon 8 Mar to Sun 14 Mar 2027", "In all"]
    assert [cell.data_type for row in sheet for cell in row if cell.value == "=SUM(A1:A9)"] == ["s"] * 4
    page = html_report(result, "title").decode()
    assert "<img src=x" not in page and 'class="wall' in page


@pytest.mark.parametrize(("ties", "words"), [("even", "then the most even"), ("total", "then the best total")])
def test_the_report_has_the_roster_the_rules_and_the_tie_rule(ties, words):
    page = html_report(mms.solve(ward(), "egalitarian", ties=ties), "Ward").decode().partition("</head>")[2]
    assert "<h2>Ward: March 2027</h2>" in page and page.count('<td class="away"') == 1
    assert "<li>At least 11 hours between shifts.</li>" in page
    assert words in page.partition("<h2>Method</h2>")[2].partition("<table>")[0]
