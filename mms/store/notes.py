"""The dashboard's note beside a piece of work: its versions, and the step from each to the next."""

from dataclasses import replace
from typing import Any

from mms.model.instance import Instance
from mms.plans.compiling import with_plan
from mms.plans.forms.released import plan_behind, with_new_keys
from mms.plans.proposal import plan_of
from mms.resources import SAMPLES
from mms.store.database import StoreError

NOTES_VERSION = 5
# Version 1 had no number, and told where a table came from only by its caption.
_ROSTER_STORY = "Made from the people, shifts and leave on the Data page."
_DIVISION_STORY = "Made from the people and their numbers on the Data page."


def brought_up_to_date(notes: dict[str, Any], name: str, instance: Instance) -> tuple[dict[str, Any], Instance]:
    """The note in the present version, and the same table, with its plan if the note tells what that was."""
    version = notes.get("version", 1)
    if version > NOTES_VERSION:
        raise StoreError("It was saved by a newer version. Upgrade Fair Share.")
    if version == 1:
        notes, instance = _from_version_1(notes, name, instance)
    # Version 3 brought uploads, 4 publishing, which takes no key, and 5 people's answers.
    return {"upload": None, "answers_taken": {}} | notes | {"version": NOTES_VERSION}, instance


def _from_version_1(notes: dict[str, Any], name: str, instance: Instance) -> tuple[dict[str, Any], Instance]:
    story, drafts = notes["story"], dict(notes["drafts"])
    origin = "sample" if name in SAMPLES and story == SAMPLES[name].story else "file"
    if "roster" in drafts:
        drafts["roster"] = with_new_keys(drafts["roster"])
    if story == _ROSTER_STORY and "roster" in drafts and (found := plan_behind(drafts["roster"], instance)):
        origin, (plan, drafts["roster"]) = "form", found
        instance = with_plan(instance, plan)
    elif story == _DIVISION_STORY and "division" in drafts:
        origin, instance = "form", with_plan(instance, replace(plan_of(instance), chores=name == "Our chores"))
    added = {"origin": origin, "drafts": drafts}
    return {"fewest_moves": False} | notes | added, instance
