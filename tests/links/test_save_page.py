"""The organiser's side, on the pages."""

import threading
from unittest import mock

import pandas as pd
import pytest

from mms.cli import main
from mms.plans.edits.people import add_agent, remove_agent
from mms.plans.edits.rules import set_cap
from mms.store import database
from mms.ui import serving
from mms.ui.links import card
from mms.web.settings import ADDRESS_VARIABLE, PASSWORD_VARIABLE, is_local
from tests.by_hand.desk import march
from tests.links.people import Phone
from tests.ui.visitor import Visitor


def addresses(tab):
    return [code.value for code in tab.app.code]


def test_links_for_untouched_work_say_what_keeps_them_from_working(monkeypatch):
    tab = Visitor().visit("save").press("Make the links")
    assert tab.key and len(addresses(tab)) == 5 and "cannot serve the links and feeds" in tab.text
    monkeypatch.setattr(card, "ROUTES_SERVED", served := threading.Event())
    served.set()
    assert "only on this computer" in tab.settle().text
    monkeypatch.setenv(ADDRESS_VARIABLE, "https://roster.example.org/")
    assert "only on this computer" not in tab.settle().text
    assert all(address.startswith("https://roster.example.org/link/") for address in addresses(tab))


def test_a_password_that_nothing_checks_closes_the_dashboard(monkeypatch):
    tab = Visitor()
    monkeypatch.setenv(PASSWORD_VARIABLE, "secret")
    assert not serving.ROUTES_SERVED.is_set()
    tab.run()
    assert "cannot ask for it" in tab.text and not tab.app.button


@pytest.mark.parametrize("address", ["roster.example.org", "ftp://x", "https://x/?key=1", "https://x:port", "http://["])
def test_a_wrong_public_address_is_refused_at_the_start(address, monkeypatch, capsys):
    monkeypatch.setenv(ADDRESS_VARIABLE, "")
    assert main(["app", "--public-url", address]) == 2
    assert "must be like https://roster.example.org" in capsys.readouterr().err


def test_which_addresses_lead_only_to_this_computer():
    assert all(map(is_local, ["http://localhost:1", "http://127.0.0.9", "http://[::1]:2", "http://0.0.0.0"]))
    assert not any(map(is_local, ["http://localhost.example.org", "http://192.0.2.1:8501"]))


def test_a_click_takes_in_what_was_shown_and_the_switches_work(ward):
    ward.phone("Ann").mark({march(2): "Away"})
    tab = Visitor(ward.keeper.key)
    assert "New answers from Ann" in tab.app.get("page_link")[0].proto.label
    assert "1 of 4 have answered.** Not yet: Bo, Cy and Dee" in tab.visit("save").text
    ward.phone("Bo").mark({march(6): "Away"})
    tab.press("Take the answers in")
    assert [bool(tab.work.plan.person(name).away) for name in ("Ann", "Bo")] == [True, False]
    assert "**Bo:** away: Sat 6 Mar." in tab.text and "**Ann:**" not in tab.text
    tab.widget("toggle", "People can answer").set_value(False)
    assert "answers are closed" in (tab.settle() and ward.phone("Cy").text)
    old = ward.phone("Cy")
    tab.widget("selectbox", "Link").set_value(ward.slot("Cy"))
    tab.settle().press("Make it anew")
    assert old.reload().reply.status_code == 404 and len(addresses(tab)) == 10


def test_a_name_that_went_and_one_that_came_are_asked_about(ward):
    phone = ward.phone("Ann")
    phone.mark({march(2): "Away"})
    ward.take_in().change(remove_agent(add_agent(ward.work.plan, "Anne", "Bo"), "Ann"))
    tab = Visitor(ward.keeper.key).visit("save")
    assert tab.widget("button", "Update the links").disabled
    tab.choose("What about Ann", "Anne").press("Update the links")
    assert "For Anne" in phone.reload().text and "**Anne:** away: Tue 2 Mar" in tab.text and "behind" not in tab.text


def test_links_can_follow_work_that_two_tabs_forked(ward):
    tab, phone = Visitor(ward.keeper.key).visit("save"), ward.phone("Ann")
    ward.change(set_cap(ward.work.plan, 5))
    tab.work.change("At most 4", set_cap(tab.work.plan, 4))
    tab.settle().press("Publish")
    assert tab.key != ward.keeper.key and "Your shifts" not in phone.reload().text
    tab.press("Move the links here")
    assert "Your shifts" in Phone(phone.address).text


def test_a_version_that_cannot_be_posted_is_said_to_be_so(ward, monkeypatch):
    def full(*_):
        raise database.StoreError("The disk is full.")

    tab = Visitor(ward.keeper.key).visit("save")
    with monkeypatch.context() as disk:
        disk.setattr("mms.store.teams.check_room", full)
        assert "The links do not show the last version.** The disk is full" in tab.press("Publish").text
    assert ward.feed() == {}
    assert "do not show" not in tab.press("Try again").text and len(ward.feed()) == 12


def test_typing_over_a_name_renames_the_person_and_moves_nothing(ward):
    phone, owners = ward.phone("Dee"), ward.work.result.owners.tolist()
    tab = Visitor(ward.keeper.key).visit("data", "People and rules")
    typed = {"Person": ["Ann", "Bo", "Cy", " Di "], "Entitlement": ["1"] * 4, "Weight": ["1"] * 4}
    with mock.patch("streamlit.delta_generator.DeltaGenerator.data_editor", return_value=pd.DataFrame(typed)):
        tab.press("Apply")
    assert tab.work.plan.person("Di").away and tab.work.result.owners.tolist() == owners
    assert (tab.work.case.change, "For Di" in phone.reload().text) == ("Renamed Dee to Di", True)
