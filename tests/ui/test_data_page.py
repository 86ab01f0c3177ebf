"""The Data page: uploading and editing."""

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue

from mms.model.limits import Limit
from mms.plans.edits.jobs import remove_jobs
from mms.plans.edits.rules import add_limit, set_rules
from tests.reading.helpers import FAULTS, SHEETS, picture

DATED = "job,start,end,Ann,Bo\nDay,2027-04-01 07:00,19:00,-1,-2\nNight,2027-04-01 19:00,07:00,-3,-3\n"


def upload(visitor, path, box=0):
    visitor.visit("data").app.file_uploader[box].upload(path.name, path.read_bytes())
    return visitor.settle()


def test_a_bad_upload_loses_nothing_and_one_click_mends_it(visitor):
    visitor.upload("job,Ann,Bob\nx,,2\ny,3,1")
    assert "could not be read" in visitor.text
    assert visitor.work.case.name == "A week of rides"
    visitor.press("Treat blanks as 0")
    assert visitor.work.result.instance.agents == ("Ann", "Bob")


def test_a_column_can_be_read_differently(visitor):
    visitor.upload("job,Ann,Bob,Room\nx,1,2,12\ny,3,1,40").choose("Column", "Room").choose(
        "Read it as", "ignore"
    ).press("Change the column")
    assert visitor.work.instance.agents == ("Ann", "Bob")
    visitor.widget("checkbox", "These numbers are costs").check()
    assert visitor.press("Read again").work.instance.values.tolist() == [[-1, -3], [-2, -1]]


def test_editing_without_changes_keeps_the_table_and_its_settings(visitor):
    for name in ("Ward roster with nights", "Festival crew", "A clinic's plan"):
        original = visitor.open_sample(name).work.instance
        assert visitor.press("Apply the edits").work.instance == original
        assert visitor.work.plan == original.plan
        assert visitor.work.case.change == "Edited the table"


def test_an_ambiguous_mark_is_asked_about_and_any_word_can_be_changed(visitor):
    assert "What do “x” and a blank mean?" in upload(visitor, SHEETS / "crosses.csv").text
    assert picture(visitor.press("'x' means away").work.instance)["Eli"].startswith("1 1 1 1 1 x")
    visitor.work.change("A rule", add_limit(visitor.work.plan, {"at_most": 6}))
    instance = visitor.choose("“x”", "If need be (-1.5)").choose("A blank", "Can do it (-1)").work.instance
    assert picture(instance)["Eli"].startswith("1 1 1 1 1 1.5")
    assert instance.limits == (Limit(at_most=6),)


def test_days_and_a_form_go_together_in_either_box_and_order(visitor):
    assert "has jobs, but no people" in upload(visitor, SHEETS / "days.csv").text
    expected = upload(visitor, SHEETS / "form.csv", box=1).work.instance
    assert expected.agents == ("Cy", "Eli", "Ana", "Hal")
    visitor.upload(DATED)
    assert upload(upload(visitor, SHEETS / "form.csv"), SHEETS / "days.csv").work.instance == expected


def test_availability_for_an_edited_table_keeps_its_edits_and_rules(visitor, tmp_path):
    work = visitor.upload(DATED).work
    assert work.instance.rest == 0
    work.change("Edited", set_rules(remove_jobs(work.plan, {"Day"}), rest=660, limits=[{"at_most": 1}]))
    (leave := tmp_path / "leave.csv").write_text("Name,From,To\nann,2027-03-30,2027-04-02\nZed,2027-04-01,2027-04-01")
    assert "match nobody in the table: Zed" in upload(visitor, leave, box=1).text
    assert picture(work.instance) == {"Ann": "x", "Bo": "3"}
    assert (work.instance.rest, work.instance.limits) == (660, (Limit(at_most=1),))
    assert picture(visitor.press("Remove this sheet").work.instance) == {"Ann": "3", "Bo": "3"}


def test_limits_and_the_rules_columns_survive_the_editor(visitor):
    for path in (SHEETS / "limit_rows.csv", FAULTS / "seats.csv", SHEETS / "poll.xlsx"):
        original = upload(visitor, path).work.instance
        visitor.widget("toggle", "Show the optional columns").set_value(True)
        assert visitor.settle().press("Apply the edits").work.instance == original
        assert visitor.work.case.change == "Edited the table"


def test_hidden_cells_can_be_left_out(visitor):
    assert upload(visitor, FAULTS / "hidden.xlsx").press("Leave out what is hidden").work.instance.agents == ("A", "B")


def test_a_finished_roster_is_offered_as_past_work_or_for_comparison(visitor):
    visitor.upload(DATED).upload("Date,Day,Night\n2027-04-01,Ann,Bo")
    assert "looks like a finished roster" in visitor.text
    assert "Remove the roster" in visitor.press("Compare it").widget("button", "Remove").label
    visitor.upload("Date,Day,Night\n2027-03-31,Zed,Bo").press("Count it as past work")
    assert [job.done_by for job in visitor.work.instance.jobs] == [None, None, "Bo"]
    assert "match nobody here: Zed" in visitor.text


def test_the_reply_to_an_upload_outlives_a_redraw(visitor):
    queue, reply = ForwardMsgQueue(), ForwardMsg(file_urls_response={"response_id": "1"})
    queue.enqueue(reply)
    queue.clear(retain_lifecycle_msgs=True)
    assert queue.flush() == [reply]
