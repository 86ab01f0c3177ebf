"""The whole server, as `mms app` starts it: what it sends to whom, a crowd, and being killed."""

import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import timedelta
from unittest.mock import MagicMock

import pytest
import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.web.server.starlette.starlette_app import create_streamlit_routes
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

import mms
from mms.plans.edits.rules import set_cap
from mms.store.teams import FEED, PAGE
from mms.ui.shell import PAGES
from tests.browser.driver import Server
from tests.by_hand.desk import march, plan_table
from tests.links.people import ESTATE, Organiser, http

PASSWORD = "correct horse"
PATHS = sorted({route.path for route in create_streamlit_routes(MagicMock())} | {f"/{page}" for page in PAGES})
CROWD = f"""
first = 2100-03-01
last = 2100-03-19
rhythm = "none"
people = [{", ".join(f'{{ name = "P{number}" }}' for number in range(50))}]
shifts = [{{ name = "On call" }}]
"""
pytestmark = pytest.mark.xdist_group("server")


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    with Server(folder, MMS_PASSWORD=PASSWORD) as server:
        yield server, folder


def signed_in(server):
    reply = http("POST", f"{server.address}/save?key=abc", data={"password": PASSWORD})
    assert (reply.status_code, reply.headers["Location"]) == (303, "?key=abc")
    return {"Cookie": reply.headers["Set-Cookie"].split(";")[0]}


def drawn(server, headers, query, pages):
    """All that one tab is sent for these pages of the dashboard, with the files that they offer."""
    sent = b""
    address = f"{server.address.replace('http', 'ws')}/_stcore/stream"
    with connect(address, subprotocols=["streamlit"], additional_headers=headers, proxy=None, max_size=None) as tab:
        for page in pages:
            request = BackMsg()
            request.rerun_script.query_string, request.rerun_script.page_name = query, page.replace("results", "")
            tab.send(request.SerializeToString())
            while True:
                sent += (content := tab.recv(60))
                message = ForwardMsg.FromString(content)
                if message.HasField("script_finished") and message.script_finished == message.FINISHED_SUCCESSFULLY:
                    break
        files = set(re.findall(rb"/media/\w+\.(?:csv|json|toml)", sent))
        return sent + b"".join(http("GET", server.address + file.decode(), headers=headers).content for file in files)


def over_http(server, headers, token):
    paths = [re.sub(r"\{.*?\}", token, path) for path in PATHS]
    paths += [f"/link/{token}", f"/link/{token}/data", f"/link/assets/{token}", f"/feed/{token}.ics", f"/feed/{token}"]
    query = {"key": token, "link": token, "member": 2, "person": "Bo", "values": 1}
    return {
        (method, path): http(method, server.address + (path or "/"), params=query, headers=headers)
        for path in paths
        for method in ("GET", "POST")
    }


def as_bytes(replies):
    return b"".join(str(reply.headers).encode() + reply.content for reply in replies.values())


def numbers_of(result, name):
    """Their values, what they get, their share and their total, with and without marks for thousands."""
    index = result.instance.agent_index(name)
    own = result.instance.values[index].tolist()
    numbers = [*own, sum(own), result.agents[index].value, result.shares[index].value]
    return {text.encode() for number in map(int, numbers) for text in (f"{number}", f"{number:,}")}


def test_no_link_gets_the_key_another_link_or_others_values_from_any_page_or_route(guarded):
    """Signed in, as every visitor is where there is no password, and also without it."""
    server, folder = guarded
    estate = Organiser(folder, server.address, mms.read(ESTATE)).publish()
    numbers = {name: numbers_of(estate.work.result, name) for name in ("Ann", "Bo", "Cy")}
    assert estate.ask(is_money=True).phone("Bo").type(8444701, 8444702, 8444703, 8444704) == 303
    revoked = estate.teams.read().tokens[estate.slot("Cy")]
    estate.teams.revoke([estate.slot("Cy")], make_anew=True)
    tokens, key, cookie = estate.teams.read().tokens, estate.keeper.key, signed_in(server)
    numbers["Bo"] |= {b"8444701", b"8,444,701"}
    secrets = {key.encode(), *(token.encode() for token in tokens.values())}.union(*numbers.values())

    def found(sent):
        return {secret for secret in secrets if secret in sent}

    # The search can find them: the organiser is sent all of these.
    own = found(drawn(server, cookie, f"key={key}", ["results", "save"]))
    assert own >= {key.encode(), tokens[estate.slot("Ann")].encode(), b"7222302", b"8,444,701"}
    holders = [(tokens[estate.slot(name, kind)], name, kind) for name in ("Ann", None) for kind in (PAGE, FEED)]
    for token, name, kind in [*holders, (revoked, None, None), ("f" * 32, None, None)]:
        without, with_cookie = over_http(server, {}, token), over_http(server, cookie, token)
        sent = as_bytes(without) + as_bytes(with_cookie) + drawn(server, cookie, f"key={token}&link={token}", PAGES)
        seen = found(sent) - {token.encode()}
        assert seen <= numbers["Ann"] and bool(seen) == ((name, kind) == ("Ann", PAGE))
        answered = {path for (method, path), reply in without.items() if method == "GET" and reply.status_code == 200}
        own_path = {PAGE: [f"/link/{token}"], FEED: [f"/feed/{token}.ics"], None: []}[kind]
        assert answered == {"/_stcore/health", *own_path}
        assert http("GET", f"{server.address}/link/{key}").status_code == 404
    assert len(PATHS) > 15


def test_the_dashboard_needs_the_password_which_cannot_be_guessed_at_speed(guarded):
    server, _ = guarded
    cookie = signed_in(server)
    assert http("GET", server.address, headers=cookie).status_code == 200
    for headers in ({}, {"Cookie": cookie["Cookie"].replace("=organiser", "=organizer")}):
        assert 'type="password"' in http("GET", server.address, headers=headers).text
        with pytest.raises(InvalidStatus):
            drawn(server, headers, "", ["results"])
    # As a proxy on this machine names its visitor, so that the other tests are not locked out.
    visitor = {"X-Forwarded-For": "127.0.0.2", "X-Forwarded-Proto": "https"}
    cookie = http("POST", server.address, data={"password": PASSWORD}, headers=visitor).headers["Set-Cookie"]
    assert all(flag in cookie for flag in ("HttpOnly", "Secure", "SameSite=lax")) and "horse" not in cookie
    tries = [
        http("POST", server.address, data={"password": each}, headers=visitor) for each in [*"0123456789", PASSWORD]
    ]
    assert [reply.status_code for reply in tries] == [401] * 10 + [429]


def test_fifty_answer_at_once_and_a_killed_server_keeps_what_it_confirmed(guarded):
    """Last, since it ends the server."""
    server, folder = guarded
    ward = Organiser(folder, server.address, plan_table(CROWD)).ask()
    names, key = ward.work.plan.names, ward.keeper.key
    phones = {name: ward.phone(name) for name in names}
    confirmed, start, enough = set(), threading.Barrier(len(names)), threading.Event()

    def answer(name, days):
        start.wait(60)
        with suppress(requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            for day in days:
                form = phones[name].with_marks({day: "Rather not"})
                assert http("POST", phones[name].address, data=form).status_code == 303
                confirmed.add((name, str(day)))
                if len(confirmed) >= 150:
                    enough.set()

    def kept():
        return {(each.name, day) for each in ward.news for day in each.entries}

    with ThreadPoolExecutor(len(names)) as crowd:
        answers = crowd.map(answer, names, [[march(1)]] * len(names))
        for most in (3, 2):
            ward.change(set_cap(ward.work.plan, most))
        list(answers)
        assert kept() == confirmed == {(name, "2100-03-01") for name in names}
        assert (ward.keeper.key, ward.keeper.behind) == (key, False)
        answers = crowd.map(answer, names, [[march(2) + timedelta(later) for later in range(18)]] * len(names))
        assert enough.wait(60)
        server.kill()
        list(answers)
    assert kept() >= confirmed and len(confirmed) < 19 * len(names)
