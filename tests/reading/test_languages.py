"""Dates as CLDR writes them in each language."""

from datetime import date, timedelta

import pytest
from babel.dates import format_date

from mms.model.times import as_date
from mms.reading.cells.calendar_words import LANGUAGES
from mms.reading.cells.days import parse_when
from tests.reading.helpers import reading

WEEK = [date(2027, 10, 28) + timedelta(step) for step in range(7)]  # Croatian's October is Polish's November


def sheet(*header_rows):
    lines = [["", *cells] for cells in header_rows] + [["Ann", *["yes"] * 6, "no"], ["Bo", "no", *["yes"] * 6]]
    return "\n".join(map("\t".join, lines))


@pytest.mark.parametrize("language", sorted(LANGUAGES.keys() - {"th", "vi"}))  # their dates have words for 'year'
def test_dates(language):
    def written(pattern):
        return [format_date(day, pattern, language) for day in WEEK]

    for header in (
        [written("long")],
        [written("EEE d MMM y")] if language not in ("ja", "zh", "zh_Hant", "ko") else [written("full")],
    ):
        instance, _ = reading(sheet(*header))
        assert list(map(as_date, instance.columns.day.tolist())) == WEEK


@pytest.mark.parametrize("language", LANGUAGES)
def test_weekdays(language):
    for pattern in ("EEEE", "EEE"):
        instance, _ = reading(sheet([format_date(day, pattern, language) for day in WEEK]))
        assert instance.agents == ("Ann", "Bo")
        assert [parse_when(name).weekday for name in instance.job_names] == [day.weekday() for day in WEEK]


def test_words_that_are_abbreviations_somewhere_stay_as_they_are():
    jobs = ("Set 1", "Set 2", "2 set", "30 min", "Mac 1", "Tor 2")
    instance, _ = reading("Thing,Sam,Dom\n" + "\n".join(f"{job},3,4" for job in jobs))
    assert (instance.job_names, instance.agents, instance.has_dates) == (jobs, ("Sam", "Dom"), False)
