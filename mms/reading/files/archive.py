"""What a workbook's raw XML shows quickly, and openpyxl's fast mode does not."""

import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from openpyxl.utils.cell import range_boundaries

from mms.model.errors import InputError
from mms.model.size_limits import MAX_JOBS, MAX_VALUES
from mms.reading.files.rows import SPARE_ROWS
from mms.reading.words import RESERVED

MB = 2**20
# Two million values need about 80 MB of XML. Parts other than sheets are loaded whole, so they get less.
MOST_UNPACKED = 120 * MB
MOST_SHARED = 12 * MB
MOST_TEXTS = 120_000
_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col) ([^<>]*?hidden="(?:1|true)"[^<>]*)>""")
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_ATTRIBUTE = re.compile(rb'(\w+)="([^"]*)"')
LAST_COLUMN = 16_384


@dataclass
class Survey:
    """About how many rows and cells of a sheet have values, and which are special. Rows and columns count from 1."""

    rows: int = 0
    cells: int = 0
    merged: list[tuple[int, ...]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    formulas: dict[str, bytes | None] = field(default_factory=dict)  # each cell's stored value


def survey_sheets(archive: zipfile.ZipFile) -> dict[str, Survey]:
    """By the sheets' names. Refuses a workbook that is too large to open."""
    check_unpacked(archive)
    _check_texts(archive)
    book = _target(_links(archive, ""), "/officeDocument")
    root, links = ElementTree.fromstring(archive.read(book)), _links(archive, book)
    surveys = {}
    for sheet in root.iterfind("{*}sheets/{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        if link in links and links[link][1] in archive.namelist():
            surveys[sheet.get("name", "")] = _survey(archive, links[link][1])
    if any(setting.get("fullCalcOnLoad") in ("1", "true") for setting in root.iterfind("{*}calcPr")):
        _drop_placeholders(list(surveys.values()))
    return surveys


def _links(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The type and the path of each part that this one refers to."""
    folder, name = posixpath.split(part)
    root = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.get("Id", ""): (
            link.get("Type", ""),
            posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
        )
        for link in root
    }


def _target(links: dict[str, tuple[str, str]], kind: str) -> str:
    return next(path for link_type, path in links.values() if link_type.endswith(kind))


def _drop_placeholders(surveys: list[Survey]) -> None:
    """Some libraries store 0 for every formula, and ask the spreadsheet to work them out on opening."""
    if all(value in (None, b"0") for survey in surveys for value in survey.formulas.values()):
        for survey in surveys:
            survey.formulas = dict.fromkeys(survey.formulas)


def _survey(archive: zipfile.ZipFile, path: str) -> Survey:
    survey, content = Survey(), archive.read(path)
    survey.rows = sum(1 for part in content.split(b"row>") if _FILLED_ROW.search(part))
    survey.cells = content.count(b"</v>") + content.count(b"</is>")
    survey.merged = [range_boundaries(reference.decode()) for reference in sorted(set(_MERGED.findall(content)))]
    for tag, text in _HIDDEN.findall(content) if b'hidden="' in content else ():
        given = dict(_ATTRIBUTE.findall(text))
        if tag == b"col":
            survey.hidden_columns.update(range(int(given[b"min"]), min(int(given[b"max"]), LAST_COLUMN) + 1))
        elif b"r" in given:
            survey.hidden_rows.add(int(given[b"r"]))
    for text, value in _FORMULA.findall(content) if b"<f" in content or b":f>" in content else ():
        given = dict(_ATTRIBUTE.findall(text))
        if b"r" in given:  # a formula that gave empty text has been worked out
            survey.formulas[given[b"r"].decode()] = value if value or given.get(b"t") == b"str" else None
    return survey


def check_extent(survey: Survey) -> None:
    if survey.rows > MAX_JOBS + SPARE_ROWS:
        raise InputError(
            f"The sheet has about {survey.rows:,} rows; the limit is {MAX_JOBS:,} jobs. For the long shape, use CSV."
        )
    if survey.cells - len(RESERVED) * survey.rows > MAX_VALUES + MAX_JOBS:
        raise InputError(f"The sheet has about {survey.cells:,} cells; the limit is {MAX_VALUES:,} values.")


def check_unpacked(archive: zipfile.ZipFile) -> None:
    parts = archive.infolist()
    shared = sum(
        part.file_size for part in parts if not re.search("worksheets/|media/|^content.xml|^Pictures/", part.filename)
    )
    if sum(part.file_size for part in parts) > MOST_UNPACKED or shared > MOST_SHARED:
        raise InputError(
            f"The workbook unpacks to more than the limit of {MOST_UNPACKED // MB} MB ({MOST_SHARED // MB} MB for "
            "text and styles). Save just the table as CSV."
        )


def _check_texts(archive: zipfile.ZipFile) -> None:
    texts = sum(archive.read(name).count(b"si>") // 2 for name in archive.namelist() if "sharedStrings" in name)
    if texts > MOST_TEXTS:
        raise InputError(
            f"The workbook has {texts:,} different texts; the limit is {MOST_TEXTS:,}, for at most {MAX_JOBS:,} jobs."
        )
