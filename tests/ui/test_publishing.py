"""Publishing on the pages."""

from datetime import date, timedelta

from mms.plans.edits.people import give_leave
from tests.by_hand.desk import ON_CALL, Desk
from tests.ui.visitor import Visitor


def test_a_draft_is_asked_about_published_and_gone_back_from(visitor):
    """The roster began three days ago, and its first night was swapped before it was published."""
    first = date.today() - timedelta(3)
    last, job = first + timedelta(11), f"On call {first}"
    plan = (
        ON_CALL.replace("2100-03-01", str(first))
        .replace("2100-03-12", str(last))
        .replace(', away = ["2100-03-04"]', "")
    )
    visitor.upload(plan)
    desk = Desk(work=visitor.work)
    draft = desk.point(job).press("Swap").result
    posted = desk.ask(undo=True).owners
    assert "Files of **version 1**" in visitor.visit("save").press("Publish").text
    visitor.work.adopt("An old draft", draft)
    assert "Who really worked?" in visitor.visit("results").text and "2 shifts differ from version 1" in visitor.text
    assert visitor.widget("button", "Publish version 2").disabled
    assert not [button for button in visitor.app.button if button.label.startswith("Keep this as done")]
    assert "Who really worked?" not in visitor.press("As in the draft").text
    visitor.visit("save").press("Publish version 2")

    reloaded = Visitor(visitor.key).visit("save")
    assert "(as it was worked)" in reloaded.app.code[0].value and "Nothing has changed since" in reloaded.text
    assert len(reloaded.widget("selectbox", "The files below are of").options) == 3
    assert not reloaded.choose("The files below are of", 0).app.error
    off = next(name for name in reloaded.work.instance.agents if name not in list(desk.owners.values())[-2:])
    reloaded.work.change("Leave", give_leave(reloaded.work.plan, off, last, last))
    assert (
        "Draft." in reloaded.settle().text and "Nothing has changed since" in reloaded.press("Discard the draft").text
    )
    assert Desk(work=reloaded.press("Go back to version 1").work).owners == posted
