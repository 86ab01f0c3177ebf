"""The dialogs for a day off, a person and a date."""

from functools import partial

from mms.model.instance import NOBODY
from mms.model.rules.wording import job_noun
from mms.model.times import as_day, day_text
from mms.rosters.days import days_covered
from mms.ui.by_hand.actions import Actions
from mms.ui.by_hand.views import Button, Span, View

MOST_DAYS = 366
OVER = "This day is over, so it stays as it was. To record who really worked, point at the shift."


def _days_from(actions: Actions, first: int) -> list[tuple[int, str]]:
    later = (day for day in days_covered(actions.instance).tolist() if day > first)
    return [(day, day_text(day)) for day in (first, *later)][:MOST_DAYS]


def _is_over(actions: Actions, day: int) -> bool:
    today = actions.work.first_open_day
    return today is not None and day < as_day(today)


def leave_and_wishes(actions: Actions, agent: int, day: int) -> Span:
    person = actions.plan.people[agent]
    name, is_away = person.name, day in person.away
    wish = person.wish_on(day)
    buttons = [Button("End the leave" if is_away else "On leave", partial(actions.set_leave, name, not is_away, day))]
    for other, label in ((False, "Rather not"), (True, "Would like"), (None, "No wish")):
        buttons += [] if is_away or other == wish else [Button(label, partial(actions.set_wish, name, other, day))]
    return Span(f"{name}, from {day_text(day)} until", _days_from(actions, day), buttons)


def person_lock(actions: Actions, agent: int) -> Button:
    name = actions.instance.agents[agent]
    lock = not any(each.wholly and each.agent == name for each in actions.instance.locks)
    return Button(f"{'Lock' if lock else 'Unlock'} {name}", partial(actions.lock_person, agent, lock))


def day_off_view(actions: Actions, agent: int, day: int) -> View:
    person = actions.plan.people[agent]
    title = f"{person.name}: {'on leave' if day in person.away else 'off'} on {day_text(day)}"
    if _is_over(actions, day):
        return View(title, OVER)
    lock = not any(each.agent == person.name and day in each.days for each in actions.instance.locks)
    day_lock = Button(
        f"{'Lock' if lock else 'Unlock'} this day off", partial(actions.lock_day_off, person.name, day, lock)
    )
    buttons = [*([] if lock and day in person.away else [day_lock]), person_lock(actions, agent)]
    return View(title, buttons=buttons, span=leave_and_wishes(actions, agent, day))


def person_view(actions: Actions, agent: int) -> View:
    note = f"Someone who is locked keeps their {job_noun(actions.instance)}s and gets no others, whatever else changes."
    return View(actions.instance.agents[agent], note, [person_lock(actions, agent)])


def date_view(actions: Actions, day: int) -> View:
    if _is_over(actions, day):
        return View(day_text(day), OVER)
    buttons = [Button("Lock these days", partial(actions.lock_days, True, day), primary=True)]
    instance = actions.instance
    later_jobs = (instance.locked_owners != NOBODY) & (instance.columns.day >= day)
    if later_jobs.any() or any(max(lock.days, default=day - 1) >= day for lock in instance.locks):
        buttons.append(Button("Unlock these days", partial(actions.lock_days, False, day)))
    span = Span(f"From {day_text(day)} until", _days_from(actions, day), buttons)
    return View(day_text(day), "No solve moves a shift on a day that is locked.", span=span)
