"""What people send, and what becomes of it."""

from fractions import Fraction

import pytest

import mms
from mms.model.times import as_day
from mms.plans.edits.jobs import remove_jobs
from mms.plans.edits.people import cancel_leave, give_leave
from mms.plans.periods import next_period
from mms.sharing.answers import value_entries
from mms.sharing.questions import Question, question_for
from mms.store import database
from mms.ui.session.case import Case
from mms.ui.session.keeper import Keeper
from mms.web import limits, routes, views
from tests.by_hand.desk import march
from tests.instances import sample
from tests.links.people import Organiser, Phone, http


def away(organiser, name):
    return [day for day in range(1, 13) if as_day(march(day)) in organiser.work.plan.person(name).away]


def values(organiser, name):
    instance = organiser.work.instance
    return [instance.value(instance.agent_index(name), job) for job in range(len(instance.jobs))]


def test_leave_and_wishes_reach_the_plan_and_leave_the_published_roster_alone(ward):
    posted = ward.publish().feed()
    ill = next(day for day in sorted(posted) if posted[day] == "On call: Ann")
    assert ward.phone("Ann").mark({ill: "Away", march(11): "Rather not", march(12): "Would like"}) == 303
    assert ward.phone("Dee").mark({march(4): ""}) == 303
    assert [member.has_answered for member in ward.teams.read().members] == [True, False, False, True]
    assert [each.text for each in ward.news] == [
        f"away: {ill:%a} {ill.day} Mar; rather not: Thu 11 Mar; would like: Fri 12 Mar",
        "no leave or wish after all: Thu 4 Mar",
    ]
    ann = ward.take_in().work.plan.person("Ann")
    assert (away(ward, "Ann"), away(ward, "Dee"), ward.news) == ([ill.day], [], [])
    assert [ann.wish_on(as_day(march(day))) for day in (10, 11, 12)] == [None, False, True]
    assert ward.feed() == posted and ill in ward.feed("Ann")
    assert ill not in ward.publish().feed("Ann")


def test_an_answer_and_the_organisers_edits_both_stand(ward):
    stale, key = ward.phone("Bo"), ward.keeper.key
    ward.change(give_leave(ward.work.plan, "Bo", march(2), march(2))).ask()
    ward.phone("Bo").mark({march(6): "Away"})
    stale.mark({march(9): "Away"})
    assert away(ward.take_in(), "Bo") == [2, 6, 9]
    ward.change(cancel_leave(ward.work.plan, "Bo", march(6), march(6)))
    ward.phone("Bo").mark({march(10): "Away"})
    assert away(ward.take_in(), "Bo") == [2, 9, 10]
    assert (ward.keeper.key, ward.keeper.behind) == (key, False)


def test_answers_that_the_data_loses_are_new_again(ward):
    ward.publish().phone("Cy").mark({march(6): "Away"})
    ward.take_in().change(cancel_leave(ward.work.plan, "Cy", march(6), march(6)))
    assert Keeper(ward.store, ward.keeper.key, lambda: True).work.case.answers_taken == ward.work.case.answers_taken
    assert ward.news == []
    ward.work.undo()
    ward.work.undo()
    assert [each.name for each in ward.saved().news] == ["Cy"]
    ward.take_in().work.go_back(ward.work.published)
    assert [each.name for each in ward.saved().news] == ["Cy"]


def test_the_next_period_is_asked_about_only_when_the_organiser_says(ward):
    phone = ward.phone("Cy")
    phone.mark({march(6): "Away"})
    ward.take_in().teams.set(is_open=False)
    ward.work.open(Case("Ward 3", next_period(ward.work.result)))
    assert ward.saved().news == [] and "13 Mar" not in ward.phone("Cy").text
    team = ward.ask().teams.read()
    assert team.is_open and not any(member.has_answered for member in team.members)
    assert phone.mark({march(7): "Away"}) == 422 and "changed the list" in phone.text and "13 Mar" in phone.text


def test_larger_numbers_buy_nothing(estate):
    estate.ask().phone("Ann").type(4, 3, 2, 1)
    estate.phone("Bo").type(4_000_000, "3 000 000", "2000000,0", "1000000.00")
    points, before = Question(**estate.teams.read().question).points, values(estate, "Cy")
    estate.take_in()
    assert values(estate, "Ann") == values(estate, "Bo") == [points * Fraction(part, 10) for part in (4, 3, 2, 1)]
    assert values(estate, "Cy") == [round(value * points / sum(before), 2) for value in before]
    assert question_for(estate.work.instance).points == points and estate.news == []


def test_money_is_taken_as_typed_and_points_never_count_as_money(estate):
    estate.ask().phone("Ann").type(4, 3, 2, 1)
    stale, before = estate.phone("Cy"), values(estate, "Cy")
    assert estate.ask(is_money=True).news == [] and set(estate.phone("Ann").form.values()) == {""}
    assert stale.type(1, 2, 3, 4) == 422
    estate.phone("Bo").type(150000, "12.50", 0, 7)
    estate.take_in()
    assert (values(estate, "Bo"), values(estate, "Cy")) == ([150000, Fraction(25, 2), 0, 7], before)


def test_a_thing_that_was_removed_meanwhile_costs_no_points(estate):
    estate.ask().phone("Ann").type(90, 5, 3, 2)
    estate.change(remove_jobs(estate.work.plan, ["Piano"])).take_in()
    assert values(estate, "Ann") == [5_000_000, 3_000_000, 2_000_000]


def test_chores_are_burdens_and_one_for_several_people_is_asked_about_once(data_folder, links):
    table = mms.read(b"job,people,Ann,Bo,Cy\nMove,2,-5,-5,-5\nCook,1,-5,-5,-5\n")
    flat = Organiser(data_folder, links, table).ask()
    assert "How much do you mind" in flat.phone("Ann").text and flat.phone("Ann").type(3, 1) == 303
    assert (values(flat.take_in(), "Ann"), values(flat, "Bo")) == ([-75, -75, -25], [-50] * 3)


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [
        ("", "There is no number for Car"),
        ("1,500", "Car: '1,500' is not clear"),
        ("1.500", "Car: '1.500' is not clear"),
        ("1e3", "not clear"),
        ("nan", "not clear"),
        ("€5", "not clear"),
        ("-5", "below 0"),
        ("1000000001", "at most 1,000,000,000"),
        ("0", "Every number is 0"),
    ],
)
def test_a_doubtful_number_is_asked_about(typed, complaint):
    with pytest.raises(mms.InputError, match=complaint):
        value_entries(Question("", "goods", ["Piano", "Car"], points=100), {"Piano": "0", "Car": typed})


def test_a_refusal_keeps_what_was_typed_and_saves_nothing(estate, monkeypatch):
    phone = estate.ask().phone("Ann")
    assert phone.type(4, '"><b>', 2, 1) == 422 and list(phone.form.values()) == ["4", '"><b>', "2", "1"]

    def full(*_):
        raise database.StoreError("The disk is full.")

    with monkeypatch.context() as disk:
        disk.setattr(routes, "keep_answer", full)
        assert phone.type(4, 3, 2, 1) == 503 and "The disk is full" in phone.text and "3" in phone.form.values()
    estate.teams.set(is_open=False)
    assert phone.type(4, 3, 2, 1) == 409 and "Nothing was saved. The organiser has closed" in phone.text
    assert phone.reload().form == {} and estate.news == []


def test_an_answer_that_meets_the_closing_is_not_confirmed(estate, monkeypatch):
    keep = routes.keep_answer
    monkeypatch.setattr(routes, "keep_answer", lambda *given: estate.teams.set(is_open=False) or keep(*given))
    assert estate.ask().phone("Ann").type(4, 3, 2, 1) == 409 and estate.news == []


def test_the_limits_of_size_and_rate(ward, monkeypatch):
    phone = ward.phone("Ann")
    assert phone.send({"x": "y" * 65_536}) == 413 and "at most 64 kB" in phone.reply.text
    assert http("POST", phone.address, data=iter([b"y" * 40_000] * 2)).status_code == 413  # no length is claimed
    assert phone.reload().mark({march(1): "Asleep"}) == 422
    form = phone.reload().form
    assert [http("POST", phone.address, data=form).status_code for _ in range(19)] == [303] * 19
    assert phone.mark({march(2): "Away"}) == 429 and "20 answers in 10 minutes" in phone.text
    assert 0 < int(phone.reply.headers["Retry-After"]) <= 600 and ward.news == []
    assert ward.phone("Bo").mark({}) == 303
    monkeypatch.setattr(limits, "WINDOW_MINUTES", 0.001)
    assert phone.send(phone.form) == 303 and [each.text for each in ward.news] == ["away: Tue 2 Mar"]


def test_the_largest_forms_fit_the_limit_and_larger_tables_ask_nothing(data_folder, links):
    def things(count):
        return mms.read(("job,Ann,Bo\n" + "".join(f"{'x' * 99} {job},1,1\n" for job in range(count))).encode())

    phone = Organiser(data_folder, links, things(500)).ask(is_money=True).phone("Ann")
    assert phone.type(*["999 999 999,99"] * 500) == 303
    assert question_for(things(501)).cells == []
    assert question_for(mms.read(b"job,date,Ann,Bo\na,2030-01-01,-1,-1\nb,2031-01-02,-1,-1\n")).cells == []


def test_each_sample_can_be_asked_about():
    topics = {name: question_for(sample(name)).topic for name in ("An estate", "Household chores", "Festival crew")}
    assert list(topics.values()) == ["goods", "chores", "goods and chores"]
    assert question_for(sample("A month of on-call")).text == "leave and wishes, Thu 1 Apr to Fri 30 Apr"


def test_only_a_persons_link_can_send(ward):
    form = ward.phone("Ann").with_marks({march(2): "Away"})
    assert Phone(ward.link()).send(form) == 403
    assert ward.news == []


def test_the_thanks_do_not_outlast_the_visit(ward, monkeypatch):
    phone = ward.phone("Ann")
    assert phone.mark({}) == 303 and "Your answer is saved" in phone.text
    monkeypatch.setattr(routes, "THANKS_SECONDS", -1)
    assert "Your answer is saved" not in Phone(phone.reply.url).text


def test_answers_without_a_minus_do_not_change_what_is_asked(data_folder, links):
    crew = Organiser(data_folder, links, mms.read(b"job,Ann\nBar,3\nBins,-1\n")).ask()
    crew.phone("Ann").type(3, 1)
    assert crew.take_in().ask().teams.read().members[0].has_answered and crew.phone("Ann").type(3, -1) == 303
    assert values(crew.take_in(), "Ann") == [75, -25]


def test_the_days_that_are_over_in_a_running_roster_are_not_asked_about(ward, monkeypatch):
    monkeypatch.setattr(views, "_today", lambda: as_day(march(6)))
    phone = ward.publish().phone("Dee")
    assert phone.reply.text.count('role="radiogroup"') == 7 and phone.mark({march(8): "Away"}) == 303
    assert away(ward.take_in(), "Dee") == [4, 8]
