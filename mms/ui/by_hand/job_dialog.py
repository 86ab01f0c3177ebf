"""The dialog for a job: who can take it, who cannot, and what else can be said of it."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

from mms.by_hand.takers import Takers, Way
from mms.model.instance import NO_DAY, NOBODY
from mms.model.rules.wording import job_noun
from mms.model.times import as_day
from mms.ui.by_hand.actions import Actions
from mms.ui.by_hand.day_dialogs import leave_and_wishes, person_lock
from mms.ui.by_hand.views import Button, Entry, View

MOST_WAYS, MOST_BROKEN_RULES = 60, 4
TONES = {True: "good", None: "open", False: "bad"}


class JobDialog:
    """`day` is the one that was pointed at, for a job of several days. `beside` are the jobs in the same cell."""

    def __init__(self, actions: Actions, job: int, day: int | None = None, beside: Sequence[int] = ()) -> None:
        self.actions, self.job, self.beside = actions, job, beside
        self.instance, self.words = actions.instance, actions.words
        self.day = int(self.instance.columns.day[job]) if day is None else day
        worked = actions.shown.as_worked.owners
        assert worked is not None
        self.holder = int(worked[job])
        self.name = self.instance.agents[self.holder] if self.holder < len(self.instance.agents) else None
        self.title = f"{self.name or 'Open'}: {self.words.job(job)}"
        today = actions.work.first_open_day
        self.today = None if today is None else as_day(today)

    def view(self) -> View:
        if self.instance.jobs[self.job].done_by is not None:
            return View(self.title, "This is past work, and stays as it was.", self._others_in_the_cell())
        if self.today is not None and self.instance.starts_before(self.today)[self.job]:
            return self._who_worked()
        takers = Takers(self.actions.shown, self.job, self.today)
        able = [self._entry(takers, way, primary=not place, more=True) for place, way in enumerate(takers.best())]
        unable = [self._entry(takers, way, more=True) for way in takers.unable()]
        unable.sort(key=lambda entry: not entry.buttons)
        has_day = self.name is not None and self.day != NO_DAY
        return View(
            self.title,
            self._note(),
            [*self._others_in_the_cell(), *self._buttons()],
            leave_and_wishes(self.actions, self.holder, self.day) if has_day else None,
            [
                ("Who can take it, best first", able),
                ("Who cannot, even with a swap" if takers.tried_all else "Who cannot", unable),
            ],
            footnote=self._footnote(takers, bool(able)),
        )

    def _note(self) -> str:
        job = self.instance.jobs[self.job]
        if job.pinned is not None:
            return f"It is pinned to {job.pinned}."
        is_locked = self.instance.locked_owners[self.job] != NOBODY
        return "It is locked, so no solve moves it. You can." if is_locked else ""

    def _footnote(self, takers: Takers, anyone_can: bool) -> str:
        lines = (
            [] if takers.tried_all else ["The table is large, so only the swaps that are closest in value were tried."]
        )
        if anyone_can and self.actions.shown.objective != "egalitarian":
            lines.append("A standing is how much better off someone is than at their fair share.")
        return " ".join(lines)

    def _others_in_the_cell(self) -> list[Button]:
        def other(job: int) -> View:
            return JobDialog(self.actions, job, self.day, self.beside).view()

        names = {self.words.job(job): job for job in reversed(self.beside) if job != self.job}
        return [Button(f"Go to {name}", partial(other, job)) for name, job in reversed(names.items())]

    def _buttons(self) -> list[Button]:
        actions, job, buttons = self.actions, self.instance.jobs[self.job], []
        if self.name is not None:
            buttons.append(Button(f"Anyone but {self.name}", partial(actions.anyone_but, self.job)))
            if not any(lock.wholly and lock.agent == self.name for lock in self.instance.locks):
                lock = bool(self.instance.locked_owners[self.job] == NOBODY)
                label = f"{'Lock' if lock else 'Unlock'} this {job_noun(self.instance)}"
                buttons.append(Button(label, partial(actions.lock_job, self.job, lock)))
            buttons.append(person_lock(actions, self.holder))
        if job.pinned or job.excluded:
            buttons.append(
                Button("Lift its pin" if job.pinned else "Lift its exclusions", partial(actions.free, self.job))
            )
        return buttons

    def _entry(self, takers: Takers, way: Way, primary: bool = False, more: bool = False) -> Entry:
        move = way.move
        name, offer = self.instance.agents[move.taker], self.words.offer(move)
        verb, whom = ("Swap", f"with {name}") if move.in_return else ("Give", f"to {name}")
        whom += f", for {self.words.jobs(move.in_return)}" if move.in_return else ""
        others = []
        if more and takers.has_swaps(move.taker) and way.may_be_mended:
            others = [Button("Other ways", partial(self._ways, takers, move.taker), name=f"Other ways with {name}")]
        if way.keeps_rules:
            fair, verdict = self.words.fairness(way)
            button = Button(verb, partial(self._try, takers, way), primary, f"{verb} {whom}")
            return Entry(
                name, f"{offer}.", [button, *others], TONES[fair], verdict, list(map(self.words.effect, way.effects))
            )
        anyway = [Button("Try anyway", partial(self._try, takers, way), name=f"Try anyway to {verb.lower()} {whom}")]
        reason = self.words.obstacle(takers.rules, move)
        buttons = [*anyway, *others] if way.may_be_mended else []
        if not more:
            return Entry(name, f"{offer}.", buttons, "bad", reason)
        return Entry(
            name, reason.removeprefix(f"{name} ") if reason.startswith(f"{name} ") else f"cannot: {reason}", buttons
        )

    def _ways(self, takers: Takers, taker: int) -> View:
        ways = takers.ways_with(taker)
        entries = [(way, self._entry(takers, way)) for way in ways[:MOST_WAYS]]
        lists = [
            (heading, [entry for way, entry in entries if way.keeps_rules == keeps])
            for heading, keeps in (("Ways that keep the rules, best first", True), ("Ways that break a rule", False))
        ]
        footnote = f"These are the best {MOST_WAYS} of {len(ways):,}." if len(ways) > MOST_WAYS else ""
        return View(self.title, buttons=[Button("Back", self.view)], lists=lists, footnote=footnote)

    def _try(self, takers: Takers, way: Way) -> View | None:
        if way.keeps_rules:
            self.actions.move(way.move)
            return None
        reasons = islice(self.words.obstacles(takers.rules, way.move), MOST_BROKEN_RULES)
        mend = Button("Mend the rest around it", partial(self.actions.mend_around, way.move), primary=True)
        return View(
            self.title,
            f"{self.words.done(way.move)}? Mending makes this change, and moves as little else as it can.",
            [*([mend] if way.may_be_mended else []), Button("Back", self.view)],
            alert=["Refused, since it breaks a rule. Nothing has changed.", *reasons],
        )

    def _who_worked(self) -> View:
        job, what = self.instance.job_names[self.job], self.words.job(self.job)

        def entry(name: str | None) -> Entry:
            record = partial(self.actions.record, f"Recorded that {name or 'nobody'} worked {what}", {job: name})
            return Entry(name or "Nobody", "worked it.", [Button("Record", record, name=f"Record {name or 'nobody'}")])

        columns, worked = self.instance.columns, self.actions.shown.as_worked.owners
        assert worked is not None
        same_job = (columns.place_of == columns.place_of[self.job]) & (columns.place_of != NOBODY)
        on_it = {self.holder, *worked[same_job].tolist()}
        others: list[str | None] = [name for agent, name in enumerate(self.instance.agents) if agent not in on_it]
        return View(
            self.title,
            "This day is over, and stays as it was unless you record who really worked. The next period counts that.",
            self._others_in_the_cell(),
            lists=[("Who really worked it", list(map(entry, others + [None] * (self.name is not None))))],
        )
