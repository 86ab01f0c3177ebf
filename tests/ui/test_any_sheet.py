"""The Data page with sheets of no taught layout: questions, pointing, keeping, and next month's sheet."""

import gzip
import json

import pytest

from mms.reading.showing import sentence
from mms.store.database import configured_store
from mms.store.work import unpack
from mms.ui.data import source
from mms.ui.data.sheet import drawn
from mms.ui.session.workspace import Workspace
from tests.reading.any_sheet.unusual import FINISHED, RIGHT, UNUSUAL
from tests.reading.helpers import picture
from tests.ui.visitor import Visitor

MARCH = "March rota\nBase,Helper,Cap,2027-03-30,2027-03-31,Paid\nN,Ann,A1,x,,3\nS,Bo,B2,,x,4\n,Spare,,1,1"
APRIL = (
    "April rota\nBase,Helper,Cap,2027-04-01,2027-04-02,2027-04-03,Paid\n"
    "N,Cy,C1,,,x,1\nN,Ann,A1,x,,,3\nS,Bo,B2,,x,,4\n,Spare,,2,2,2"
)


@pytest.fixture
def work(monkeypatch):
    """Without a page, and without solving."""
    monkeypatch.setattr(source, "browser_zone", lambda: None)
    monkeypatch.setattr(Workspace, "open", lambda work, case, previous=None: work._switch(case))
    return Workspace(lambda: True)


def answer(work, label):
    source.read_again(work, **{remedy.label: remedy for remedy in work.upload.error.remedies}[label].options)


@pytest.mark.parametrize("name", RIGHT)
def test_each_unusual_sheet_lands_in_the_plan(work, name):
    right = RIGHT[name]
    source.receive(work, name, (UNUSUAL / name).read_bytes())
    for label in right.answers:
        answer(work, label)
    if right.names:
        source.read_again(work, names=right.names)
    assert sentence(work.instance) == right.sentence
    assert picture(work.instance) == {person: costs.replace("0.75", "0.9") for person, costs in right.picture.items()}
    assert {"jobs", "marks"} & {part for row in drawn(work.upload)["rows"] for part in row["parts"]}
    if name == "weekdays_and_skills.csv":
        assert [sorted(person.skills) for person in work.plan.people] == [["Till"], ["Kitchen"], ["Kitchen", "Till"]]


def answered_for_march(work):
    source.receive(work, "march.csv", MARCH.encode())
    source.point(work, "people_at", "B3:B4")
    source.point(work, "jobs_at", "D2:E2")
    answer(work, "'x' means away")


def test_next_months_sheet_needs_no_questions(work):
    answered_for_march(work)
    work.drafts = json.loads(json.dumps(work.drafts))
    source.receive(work, "april.csv", APRIL.encode())
    assert picture(work.instance) == {"Cy": "1 1 x", "Ann": "x 1 1", "Bo": "1 x 1"}
    assert "your answers for that one were used" in work.case.notices[0]
    source.start_over(work)
    assert work.upload.error is not None


def test_answers_do_not_carry_to_another_layout(work):
    answered_for_march(work)
    source.receive(work, "other.csv", b"Date,Ann,Bo\n2027-04-01,x,\n2027-04-02,,x")
    assert work.upload.only_asks_about_marks


def test_names_are_typed_in_and_a_finished_roster_is_recognised(visitor):
    assert "has jobs, but no people" in visitor.upload((UNUSUAL / "difficulty.csv").read_text()).text
    visitor.widget("text_input", "Who shares the jobs?").set_value("Ann, Bo")
    assert "with 2 people (Ann, Bo), 4 jobs" in visitor.press("Divide among them").text
    visitor.app.file_uploader[0].upload(FINISHED.name, FINISHED.read_bytes())
    assert "looks like a finished roster" in visitor.settle().text


def test_the_file_and_the_answers_come_back_in_the_middle_of_the_questions(visitor):
    visitor.upload((UNUSUAL / "bids.csv").read_text()).press("2 for each paper")
    again = Visitor(visitor.key).visit("data")
    assert "What does a missing bid mean?" in again.text
    assert len(again.press("A blank means free").work.instance.jobs) == 8


def test_work_from_before_uploads_were_kept_opens(visitor):
    _, files = configured_store().load(visitor.upload("job,A,B\nx,1,2").key)
    notes = json.loads(gzip.decompress(files["notes.json.gz"])) | {"version": 2}
    del notes["upload"], files["uploaded-1.gz"]
    kept = unpack(files | {"notes.json.gz": gzip.compress(json.dumps(notes).encode())})
    assert (kept.current.instance.agents, kept.notes["upload"], kept.uploaded) == (("A", "B"), None, ())
