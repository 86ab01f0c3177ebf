"""The links of a published ward, over HTTP from a server that has just started."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.by_hand import pointed_wards
from benchmarks.inputs import Inputs, header, row
from mms.sharing.news import with_answers
from mms.sharing.questions import Question
from mms.store.teams import FEED, PAGE
from tests.browser.driver import Server
from tests.links.people import Organiser, Phone, http

REQUESTS, CROWD = 30, 50


def _seconds(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def _fetch(address: str) -> None:
    http("GET", address).raise_for_status()


def _spread(addresses: list[str]) -> str:
    seconds = sorted(_seconds(partial(_fetch, address)) for address in addresses)
    return f"{seconds[len(seconds) // 2]:.3f} ({seconds[-1]:.3f})"


def _answer(phone: Phone, day: str) -> None:
    if http("POST", phone.address, data=phone.with_marks({day: "Rather not"})).status_code != 303:
        raise RuntimeError("An answer was refused.")


def links(inputs: Inputs) -> Iterator[str]:
    """Seconds: the median of the requests, and the slowest, which takes in the server's first."""
    yield header("Ward", "Posting", "Team's feed", "A person's feed", "A person's page", "Viewer", "Crowd", "Taking in")
    for name, ward in pointed_wards(inputs):
        with TemporaryDirectory() as folder:
            server = Server(folder)
            organiser = Organiser(Path(folder), server.address, ward).publish()
            posting, people = _seconds(organiser.ask), ward.agents[:REQUESTS]
            with server:
                time.sleep(5)  # for its spare solver to get ready
                times = [
                    _spread([organiser.link(person, kind) for person in whose])
                    for kind, whose in (
                        (FEED, [None] * REQUESTS),
                        (FEED, people),
                        (PAGE, people),
                        (PAGE, [None] * REQUESTS),
                    )
                ]
                yield row(name, f"{posting:.1f}", *times, *_crowd(organiser))


def _crowd(organiser: Organiser) -> tuple[str, str]:
    """Until all who answer at once are confirmed, and until the plan has their answers."""
    question = Question(**organiser.teams.read().question)
    phones = [organiser.phone(name) for name in organiser.work.plan.names[:CROWD]]
    with ThreadPoolExecutor(len(phones)) as crowd:
        answering = _seconds(lambda: list(crowd.map(partial(_answer, day=question.cells[-1]), phones)))
    taking_in = _seconds(lambda: with_answers(organiser.work.plan, question, organiser.news))
    return f"{answering:.2f} for {len(phones)}", f"{taking_in:.2f}"
