"""An organiser without the pages, and people who have only their links."""

import re
from dataclasses import replace
from datetime import UTC, datetime
from html import unescape

import requests
import vobject

from mms.sharing.news import news_for, with_answers
from mms.sharing.questions import Question, ask
from mms.store.database import Store
from mms.store.teams import FEED, PAGE, Slot
from mms.ui.session.case import Case, Settings
from mms.ui.session.keeper import Keeper
from mms.web.routes import link_address

ESTATE = b"""thing,Ann,Bo,Cy
Piano,7111301,7222302,7333303
Car,5111407,6222408,4333409
Clock,3111511,2222512,6333513
Ring,1111617,4222618,2333619
"""


def http(method, address, **options):
    with requests.Session() as session:
        session.trust_env = False  # no proxy
        return session.request(method, address, allow_redirects=False, timeout=60, **options)


class Organiser:
    def __init__(self, folder, server, instance, result=None, name="Ward 3"):
        self.store, self.server = Store(folder), server
        self.keeper = Keeper(self.store, None, lambda: True)
        self.work.settings = Settings(time_limit=5)
        self.work.open(Case(name, instance), result)
        self.saved()

    @property
    def work(self):
        return self.keeper.work

    @property
    def teams(self):
        return self.keeper.teams

    def saved(self):
        assert self.work.task.finished.wait(120) and not self.work.task.error
        self.keeper.sync()
        assert not (self.keeper.not_saved or self.keeper.not_posted)
        return self

    def ask(self, is_money=False):
        if is_money:
            self.work.count_in_money(True)
        ask(self.teams, self.work.instance)
        return self.saved()

    def change(self, plan):
        self.work.change("Changed", plan)
        return self.saved()

    def publish(self, now=datetime(2027, 2, 20, 9, 30, tzinfo=UTC)):
        self.work.publish(now)
        return self.saved()

    @property
    def news(self):
        return news_for(self.work.instance, self.teams.read(), self.work.case.answers_taken)

    def take_in(self):
        news = self.news
        self.work.change("Took in", with_answers(self.work.plan, Question(**self.teams.read().question), news))
        taken = self.work.case.answers_taken | {str(each.member.id): each.member.answers for each in news}
        self.work.case = replace(self.work.case, answers_taken=taken)
        return self.saved()

    def slot(self, name=None, kind=PAGE):
        return Slot(kind, name and next(each.id for each in self.teams.read().members if name in each.names))

    def link(self, name=None, kind=PAGE):
        return link_address(self.server, kind, self.teams.read().tokens[self.slot(name, kind)])

    def phone(self, name=None):
        return Phone(self.link(name))

    def feed(self, name=None):
        return events_in(http("GET", self.link(name, FEED)).text)


def events_in(calendar):
    """Their titles, by date."""
    events = vobject.readOne(calendar).contents.get("vevent", [])
    return {event.dtstart.value.date(): event.summary.value for event in events}


class Phone:
    def __init__(self, address):
        self.address = address
        self.reload()

    def reload(self):
        self.reply = http("GET", self.address)
        return self

    @property
    def text(self):
        return " ".join(unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", self.reply.text)).split())

    @property
    def form(self):
        """As a browser would send it."""
        inputs = re.findall(
            r'<input (?:(type="radio" )|type="hidden" )?name="([^"]*)" value="([^"]*)"( checked)?', self.reply.text
        )
        return {name: unescape(value) for is_radio, name, value, checked in inputs if checked or not is_radio}

    def send(self, form):
        """The status. An answer that is confirmed leads back to the page."""
        self.reply = http("POST", self.address, data=form)
        if (status := self.reply.status_code) == 303:
            self.reply = http("GET", self.address + self.reply.headers["Location"])
        return status

    def with_marks(self, marks):
        """`marks` are by date."""
        changed = {str(day): mark for day, mark in marks.items()}
        return {name: changed.get(name.split(" ")[0], mark) for name, mark in self.form.items()}

    def mark(self, marks):
        return self.send(self.with_marks(marks))

    def type(self, *numbers):
        return self.send(dict(zip(self.form, map(str, numbers), strict=True)))
