"""Old Excel workbooks, OpenDocument spreadsheets and PrefLib's files."""

import io
import zipfile

import pytest

from tests.reading.any_sheet.unusual import UNUSUAL
from tests.reading.helpers import SHEETS, faults, picture, reading

NAMESPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def document(rows):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        table = f'<table:table table:name="S">{rows}</table:table>'
        body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
        archive.writestr("content.xml", f"<office:document-content {NAMESPACES}>{body}</office:document-content>")
    return content.getvalue()


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_a_workbook_with_dates_times_merged_and_hidden_cells(ending):
    instance, notices = reading(SHEETS / f"shifts.{ending}")
    assert picture(instance) == {"Anä": "1.5 x 1", "Bo": "1 2 3"}
    assert [(instance.times.start_text(job.start), job.duration) for job in instance.jobs] == [
        ("2027-03-15 07:00", 480),
        ("2027-03-15 15:00", 450),
        ("2027-03-16 07:00", 480),
    ]
    assert "'Rota' was read" in notices
    assert len(reading(SHEETS / f"shifts.{ending}", hidden="skip")[0].jobs) == 2
    assert "damaged" in str(faults((SHEETS / f"shifts.{ending}").read_bytes()[:-700] + b"META-INF/manifest.xml"))


@pytest.mark.parametrize(
    ("rows", "columns", "message"), [(10**6, 10**4, "more rows or cells"), (60_000, 2, "the limit is 50,000 jobs")]
)
def test_repeated_cells_count_against_the_limits(rows, columns, message):
    cell = f'<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="{columns}"/>'
    assert message in str(
        faults(document(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'))
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1: {4},{},", "1: {4},", "row 63: a count, a colon and 3 categories"),
        ("{4},{}", "{4},{99}", "alternative 99 has no name"),
        ("1: {4}", "999999: {4}", "the limit is 200"),
        ("TYPE: cat", "TYPE: soc", "Only categories"),
    ],
)
def test_a_bad_preflib_file(old, new, message):
    assert message in str(faults((UNUSUAL / "bids.cat").read_text().replace(old, new)))


def test_preflib_voters_who_agree_and_categories_of_one():
    text = (UNUSUAL / "bids.cat").read_text().replace("1: {1,2},{3}", "2: {1,2},3")
    assert [costs[:8] for costs in picture(reading(text, needed=1)[0]).values()] == ["1 1 1.5 ", "1 1 1.5 ", "2 x 2 1 "]
