"""What each link shows, and for how long."""

import json
import random
import re
import time
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

import mms
from mms.explaining.own_story import own_story
from mms.model.times import as_day
from mms.plans.compiling import with_plan
from mms.plans.days import Days
from mms.plans.edits.jobs import pin
from mms.plans.edits.people import add_agent, give_leave, remove_agent, set_wish
from mms.plans.edits.renaming import renamed
from mms.plans.periods import next_period
from mms.plans.proposal import plan_of
from mms.publishing import versions
from mms.publishing.versions import with_published
from mms.resources import SAMPLES
from mms.sharing.posting import posts_for
from mms.store import database
from mms.store.members import Member
from mms.store.teams import FEED, TEAM_POST, VALUES_POST, VIEWER_POST, Team
from mms.ui.session.case import Case, planned, sample_case
from mms.ui.session.keeper import Keeper
from mms.ui.session.tasks import Task
from tests.by_hand.desk import march, night
from tests.instances import awkward_instance
from tests.links.people import Organiser, Phone, events_in, http

NOW = datetime(2027, 2, 20, tzinfo=UTC)


def posts_of(result):
    members = [Member(number, (name,), {}, {}, 0, False) for number, name in enumerate(result.instance.agents)]
    return posts_for(Team({"title": ""}, True, False, members, {}), with_published((), result, "Ours", NOW))


def test_nothing_shows_before_it_is_published_and_no_draft_after(ward):
    assert "Nothing is published" in ward.phone().text and "On call" not in ward.phone("Ann").text
    assert ward.feed() == ward.feed("Ann") == {}
    ward.publish()
    addresses = [ward.link(name, kind) for name in (None, "Ann") for kind in ("page", "feed")]
    posted = [http("GET", address).content for address in addresses]
    day = min(ward.feed("Bo"))
    ward.change(replace(pin(ward.work.plan, night(day.day), "Ann"), name="Secret"))
    assert [http("GET", address).content for address in addresses] == posted
    assert day in ward.publish().feed("Ann")
    assert f"No longer: On call, {day:%a} {day.day} Mar" in ward.phone("Bo").text


def test_a_person_reads_why_by_their_own_numbers(ward):
    ward.change(set_wish(ward.work.plan, "Bo", [as_day(march(day)) for day in (5, 6)], False)).publish()
    assert (
        "You carry no more than your fair load. By your own numbers, you carry a load of 3, out of 13 in all."
    ) in ward.phone("Bo").text
    assert "You would rather not work on 2 days, and you work on none of them." in ward.phone("Bo").text
    assert "would rather not work" not in ward.phone("Ann").text


def test_the_story_tells_those_who_fare_badly_the_truth():
    house = mms.solve(mms.read(b"job,Ann,Bo,Cy\nHouse,90,90,90\nCar,6,5,4\nClock,3,4,5\n"))
    worst = min(range(3), key=lambda index: house.agents[index].value)
    assert "An exactly equal part would be 33, but no split comes out that even." in own_story(house, worst)
    short = mms.solve(sample_case("No fair allocation exists").instance)
    for index, agent in enumerate(short.agents):
        assert (own_story(short, index)[0] == "You get less than your fair share.") == (agent.value < 40)
    assert json.loads(posts_of(short)[VIEWER_POST])[0]["verdict"]["headline"].startswith("No allocation gives")
    alone = mms.solve(mms.read(b"job,Ann,Bo\nHouse,9,9\n"))
    assert "someone gets nothing" in json.loads(posts_of(alone)[TEAM_POST])[0]["verdict"]["headline"]


@pytest.mark.parametrize("name", SAMPLES)
def test_what_others_value_wish_or_take_as_leave_changes_no_byte_of_a_link(name):
    """With the same allocation, and everyone as well off against their share as before."""
    instance = planned(sample_case(name)).instance
    result, plan, draw = mms.solve(instance, time_limit=0.3, efficient=False), plan_of(instance), random.Random(1)
    factors = np.array([[1], *([draw.randint(2, 9)] for _ in plan.people[1:])])
    far = Days(frozenset([as_day(march(1))]))
    others = tuple(replace(person, rather_not=far, would_like=far, away=far) for person in plan.people[1:])
    other = with_plan(
        replace(result.instance, values=instance.values * factors), replace(plan, people=(plan.people[0], *others))
    ).with_needs(result.instance.needs)
    shares = tuple(
        replace(share, value=share.value * factor, bound=share.bound * factor)
        for share, (factor,) in zip(result.shares, factors.tolist(), strict=True)
    )
    posts, changed = posts_of(result), posts_of(replace(result, instance=other, shares=shares))
    differing = {post for post in posts if posts[post] != changed[post]}
    assert differing == {VALUES_POST, *(f"page {number}" for number in range(1, len(plan.people)))}


def test_the_organiser_chooses_whether_the_viewer_sees_values(estate):
    estate.publish().ask()
    assert "Everyone gets at least their fair share" in estate.phone().text and "7,111,301" not in estate.phone().text
    before = estate.phone("Bo").reply.content
    estate.teams.set(shows_values=True)
    assert f"{int(estate.work.result.agents[0].value):,}" in estate.phone().text
    assert estate.phone("Bo").reply.content == before and "<form" not in estate.phone().reply.text


def test_names_stay_text(data_folder, links):
    organiser = Organiser(data_folder, links, awkward_instance(), name="<i>x</i>").publish().ask()
    organiser.teams.set(shows_values=True)
    for name in (None, *organiser.work.instance.agents):
        phone = organiser.phone(name)
        assert phone.reply.status_code == 200 and "<i>x</i>" in phone.text
        assert not any(markup in phone.reply.text for markup in ("<i>", "<b>x", "<img", "<script>"))


def test_a_feed_has_its_type_and_tag_and_answers_304(ward):
    address = ward.publish().link("Ann", FEED)
    first = http("GET", address)
    tag = first.headers["ETag"]
    assert first.headers["Content-Type"] == "text/calendar; charset=utf-8" and len(events_in(first.text)) == 3
    for known, status in ((tag, 304), (f'"other", W/{tag}', 304), ("*", 304), ('"other"', 200)):
        reply = http("GET", address, headers={"If-None-Match": known})
        assert (reply.status_code, reply.headers["ETag"], bool(reply.content)) == (status, tag, status == 200)
    assert http("HEAD", address).headers["ETag"] == tag
    ill = min(ward.feed("Ann"))
    ward.change(give_leave(ward.work.plan, "Ann", ill, ill)).publish()
    assert http("GET", address, headers={"If-None-Match": tag}).status_code == 200


def test_the_next_period_joins_the_running_one_and_an_old_one_drops_out(ward, monkeypatch):
    first = ward.publish().feed()
    ward.work.open(Case("Ward 3", next_period(ward.work.result)))
    both = ward.saved().publish().feed()
    assert len(both) == 26 and both.items() >= first.items() and ward.phone("Ann").text.count("Your shifts") == 2
    monkeypatch.setattr(versions, "DAYS_IN_FORCE", (NOW.date() - march(13)).days)
    assert len(ward.publish().feed()) == 14


def test_a_revoked_link_is_like_a_made_up_one_and_a_new_one_has_the_answers(ward):
    old, feed = ward.phone("Ann"), ward.link("Ann", FEED)
    old.mark({march(2): "Away"})
    ward.teams.revoke([ward.slot("Ann")])
    assert ward.slot("Ann") not in ward.ask().teams.read().tokens
    ward.teams.revoke([ward.slot("Ann")], make_anew=True)
    assert "Away" in ward.phone("Ann").form.values() and http("GET", feed).status_code == 200
    assert old.send(old.form) == old.reload().reply.status_code == 404
    assert old.reply.content == Phone(f"{ward.server}/link/{'0' * 32}").reply.content
    tokens = list(ward.teams.read().tokens.values())
    assert len({*tokens, ward.keeper.key}) == 11 and {len(bytes.fromhex(token)) for token in tokens} == {16}


def test_a_renamed_person_keeps_their_links_and_nobody_gets_their_name(ward):
    phone, shifts = ward.publish().phone("Ann"), ward.feed("Ann")
    phone.mark({march(12): "Rather not"})
    ward.teams.rename({"Ann": "Anne"})
    ward.work.rename(renamed(ward.work.plan, {"Ann": "Anne"}))
    assert [each.name for each in ward.saved().news] == ["Anne"] and ward.work.result.evenest
    assert "For Anne" in phone.reload().text and "Your shifts" in phone.text
    assert ward.publish().feed("Anne") == shifts and "Changed for you" not in phone.reload().text
    with pytest.raises(mms.InputError, match="'Ann' belongs to the links of Anne"):
        ward.teams.rename({"Bo": "Ann"})
    with pytest.raises(mms.InputError, match="'Ann' belongs to the links of Anne"):
        ward.change(add_agent(ward.work.plan, "Ann", "Bo")).ask()


def test_whoever_has_left_sees_no_later_version_and_a_newcomer_no_earlier_one(ward):
    leaver = ward.publish().phone("Cy")
    form = leaver.form
    ward.change(remove_agent(add_agent(ward.work.plan, "Eli", "Bo"), "Cy")).ask()
    assert "Ann" in leaver.reload().text and "Ann" not in ward.phone("Eli").text and leaver.send(form) == 403
    ward.publish()
    assert "Ann" not in leaver.reload().text and "Ann" in ward.phone("Eli").text and ward.feed("Cy") == {}


def test_deleting_the_work_ends_every_link_and_erases_the_answers(estate):
    estate.publish().ask(is_money=True).phone("Ann").type(424242, 3, 2, 1)
    addresses = [estate.link(name, kind) for name in (None, "Ann") for kind in ("page", "feed")]
    assert b"424242" in estate.store.path.read_bytes()
    estate.keeper.delete()
    assert [http("GET", address).status_code for address in addresses] == [404] * 4
    assert b"424242" not in estate.store.path.read_bytes()


def test_a_polled_feed_keeps_the_work_and_an_unused_one_does_not(ward, monkeypatch):
    address, began = ward.link(None, FEED), time.time()

    def status_after(days):
        monkeypatch.setattr(database.time, "time", lambda: began + days * 86400)
        return http("GET", address).status_code

    assert [status_after(days) for days in (170, 340, 510)] == [200] * 3 and ward.store.load(ward.keeper.key)
    assert status_after(691) == 404


def test_opening_a_link_starts_no_solve_and_reads_no_work(ward, monkeypatch):
    ward.publish()
    monkeypatch.delattr(Task, "__init__")
    with ward.store.transaction(write=True) as tables:
        tables.execute("DELETE FROM files")
    assert "Your shifts" in ward.phone("Ann").text and "March 2100" in ward.phone().text and len(ward.feed()) == 12


def test_a_damaged_store_is_no_empty_calendar(ward):
    address = ward.link(None, FEED)
    ward.store.path.write_bytes(b"not a database" * 100)
    reply = http("GET", address)
    assert reply.status_code == 503 and "The store is damaged" in reply.text


def test_jobs_without_fixed_hours_are_listed_as_they_run(data_folder, links):
    table = b"job,date,duration,deadline,Ann\nLate,2100-03-01,30,90,1\nSoon,2100-03-01,20,20,1\n"
    phone = Organiser(data_folder, links, mms.read(table)).publish().ask().phone("Ann")
    assert re.search(r"Soon .*0 to 20 Mon 1 Mar Late .*20 to 50", phone.text)


def test_a_tab_that_is_behind_posts_nothing_and_nor_does_one_that_missed_a_rename(ward):
    behind = Keeper(ward.store, ward.keeper.key, lambda: True)
    team = ward.publish().teams.read()
    ward.teams.rename({"Ann": "Anne"})
    behind.sync()
    ward.teams.post({}, 1, team.members)
    assert len(ward.feed()) == 12 and ward.teams.is_post_due(1)


def test_a_result_without_shares_is_not_called_fair():
    result = mms.solve(mms.read(b"job,Ann,Bo\nHouse,9,9\nCar,1,1\n"))
    posts = posts_of(replace(result, objective="targets", shares=(), targets=(None, None)))
    assert b"No fair shares were worked out" in posts["page 0"] and b"It is not proved" in posts[VIEWER_POST]
