"""Rules and changes in the dashboard."""

from mms.model.rules import rule_sentences
from mms.plans.edits.rules import add_limit, set_rules
from mms.ui.change_forms import change_forms
from tests.ui.visitor import TABS, Visitor


def test_an_infeasible_table_says_why_on_every_page_and_a_fix_applies(visitor):
    visitor.upload("job,group,duration,deadline,Ann\nx,Mon,3,4,1\ny,Mon,3,4,1")
    for page in ("compare", "explain", "what_if", "save", "results"):
        assert "No schedule fits" in visitor.visit(page).text
    assert "overbooked by 2" in visitor.text
    assert visitor.press("Apply").work.result.status == "optimal"


def test_every_change_can_be_applied_and_undone(visitor):
    visitor.open_sample("Festival crew").visit("what_if")
    original = visitor.work.instance
    for change in change_forms(original):
        visitor.choose("Change", change).press("Apply the change")
        assert "worse off" in visitor.text.lower(), change
        assert visitor.work.result.instance == visitor.work.instance
        assert visitor.press("Undo").work.result.instance == original


def test_equal_points(visitor):
    visitor.upload("job,Ann,Bob\nx,1,2\ny,4,8").visit("data", "People and rules").press("Equal points")
    assert list(map(float, visitor.work.instance.weights.values())) == [1.5, 0.75]


DUTIES = "job,start,duration,Ann,Bo,Cy\n" + "\n".join(
    f"Duty {day} Mar,2027-03-0{day} 08:00,480,-1,-1,-1" for day in range(3, 9)
)


def test_rules_are_added_read_and_removed_as_sentences(visitor):
    visitor.upload(DUTIES).visit("data", "People and rules")
    assert "Nobody is in two places at once." in visitor.text
    assert "weights have no effect here" in visitor.text
    visitor.widget("number_input", "How many").set_value(16.0)
    visitor.choose("Of what", "hours").choose("When", "a week").press("Add the rule")
    assert [limit.to_dict() for limit in visitor.work.instance.limits] == [
        {"at_most": "960", "of": "time", "per": "week"}
    ]
    visitor.press("Spread weekend shifts evenly")
    assert "Everyone works at most 16 hours a week." in visitor.text
    assert "Everyone does at most 1 weekend shift." in visitor.text
    assert visitor.press("Remove").work.instance.rest is None

    visitor.widget("number_input", "How many").set_value(1.5)
    visitor.choose("Of what", "shifts").widget("button", "Add the rule").click()
    visitor.run()
    assert "must be a whole number" in visitor.text


def test_leave_shows_in_the_roster_and_the_next_period_starts_from_it(visitor):
    visitor.upload(DUTIES).visit("data", "People and rules").widget("radio", "New rule").set_value("Enter leave")
    visitor.settle().press("Add the rule").press("Scale entitlements to days present")
    assert "Ann is on leave Wed 3 Mar." in visitor.text
    assert float(visitor.work.instance.entitlements["Ann"]) == 0.83
    assert "Ann, Wed 3 Mar: leave" in visitor.visit("results").grids
    visitor.press("Keep this as done")
    assert (visitor.work.result.status, visitor.work.case.change) == ("optimal", "Started the next period")
    assert "Duty 2027-03-10" in visitor.work.instance.job_names


def test_every_change_can_be_applied_to_a_roster(visitor):
    visitor.upload(
        "job,start,duration,people,kind,unavailable,done_by,A,B,C,D\n"
        "old,2027-03-01 08:00,60,,,,A,-1,-1,-1,-1\n"
        "x,2027-03-02 08:00,60,2,night,D,,-1,-2,-1,-1\n"
        "y,2027-03-03 08:00,60,,,,,-1,-1,-3,-1"
    ).visit("what_if")
    for change in change_forms(visitor.work.instance):
        visitor.choose("Change", change).press("Apply the change")
        assert not visitor.app.error, change
        assert visitor.work.result.status == "optimal", change
        visitor.press("Undo")


def test_each_sentence_with_blanks_becomes_its_rule(visitor):
    rows = [f"{kind} {day},2027-03-0{day},{kind},-1,-1,-1" for day in (6, 7) for kind in ("early", "late", "night")]
    visitor.upload("\n".join(["job,date,kind,Ann,Bo,Cy", *rows])).visit("data", "People and rules")
    assert visitor.work.instance.rhythm == "auto"
    for form in ("Set the order of days", "Say who works with whom"):
        visitor.widget("radio", "New rule").set_value(form)
        for sentence in visitor.settle().widget("selectbox", "Rule").options:
            visitor.widget("selectbox", "Rule").set_value(sentence)
            visitor.run()
            if sentence == "Whole weekends":
                visitor.widget("selectbox", "How firmly").set_value("if possible")
            visitor.widget("button", "Add the rule").click()
            visitor.run()
    assert rule_sentences(visitor.work.instance)[:-1] == [
        "Ann and Bo never work at the same time",
        "Cy works only with Ann",
        "Everyone works at most 2 weekends, if possible",
        "Everyone does at most 1 shift in any 4 days, if possible",
        "Runs of work last 2 to 5 days",
        "Days off come at least 2 together",
        "Weekends are whole: both days or neither, if possible",
        "2 days off after nights, if possible",
        "No early shift on the day after a late shift, if possible",
        "Each week's shifts stay with the same person, if possible",
        "Cy is a reserve, who gets only what the others cannot do",
    ]


def test_a_short_staffed_team_with_a_reserve_gets_the_fullest_roster_on_every_page(visitor):
    visitor.upload(DUTIES)
    visitor.work.change("Rules", set_rules(visitor.work.plan, max_jobs=1, reserves=["Cy"]))
    assert "Make the fullest roster there is, with 3 of 6 places" in visitor.visit("results").text
    assert "3 places stay open" in visitor.press("Apply").text
    for page, tabs in [
        *((page, [None, *tabs]) for page, (_, tabs) in TABS.items()),
        ("targets", [None]),
        ("save", [None]),
    ]:
        assert all("stopped unexpectedly" not in visitor.visit(page, tab).text for tab in tabs)
        assert not any(task.error for _, task in visitor.work._side.values())
    assert "You are a reserve" in visitor.visit("explain").choose("Person", "Cy").text
    assert Visitor(visitor.key).work.result.to_dict() == visitor.work.result.to_dict()


def test_a_breached_rule_can_be_made_a_must(visitor):
    visitor.upload("job,date,Ann,Bo\nx,2027-03-01,-1,-5\ny,2027-03-02,-1,-5\nz,2027-03-03,-5,-1\nw,2027-03-04,-5,-1")
    visitor.work.change("Rule", add_limit(visitor.work.plan, {"per": 2, "at_most": 1, "soft": True}))
    assert "There are" in visitor.visit("results").text
    assert not visitor.press("Make it “must”").work.result.breaches
