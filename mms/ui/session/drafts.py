"""What is typed into the forms, kept in step with the plan in use."""

from copy import deepcopy
from typing import Any, Literal

from mms.plans.forms.division import division_draft
from mms.plans.forms.drafts import rebased
from mms.plans.forms.roster import roster_draft
from mms.plans.plan import Plan

Origin = Literal["sample", "form", "file"]
ROSTER, DIVISION = "roster", "division"
_DRAFT_OF = {ROSTER: roster_draft, DIVISION: division_draft}


def form_of(plan: Plan, origin: Origin) -> str | None:
    """The form that edits this plan. A sample leaves both free for the user's own."""
    if origin == "sample":
        return None
    return ROSTER if plan.shifts else None if plan.chores is None else DIVISION


def draft_key(form: str, plan: Plan, origin: Origin) -> str:
    """A plan from a file has a draft of its own, so that opening one overwrites nothing that was typed."""
    return f"{form} from a file" if origin == "file" and form_of(plan, origin) == form else form


def forget_file_drafts(drafts: dict[str, Any]) -> None:
    for key in [key for key in drafts if " from a file" in key]:
        del drafts[key]


def follow_plan(drafts: dict[str, Any], plan: Plan, origin: Origin) -> None:
    """The draft takes on what has changed in the plan, and keeps what was typed but not yet applied."""
    if (form := form_of(plan, origin)) is None:
        return
    key, shown = draft_key(form, plan, origin), _DRAFT_OF[form](plan)
    typed, earlier = drafts.get(key, shown), drafts.get(f"{key} as made", shown)
    drafts[key], drafts[f"{key} as made"] = deepcopy(rebased(typed, earlier, shown)), shown


def mark_as_made(drafts: dict[str, Any], plan: Plan, origin: Origin, typed: Any) -> None:
    """All that was typed is in the plan now, apart from cells of names that are no longer listed, which stay."""
    form = form_of(plan, origin)
    assert form is not None
    key, cells = draft_key(form, plan, origin), "marks" if form == ROSTER else "ratings"
    shown: Any = _DRAFT_OF[form](plan)
    draft = deepcopy(shown)
    for name, own in typed[cells].items():
        draft[cells][name] = own | draft[cells].get(name, {})
    drafts[key], drafts[f"{key} as made"] = draft, shown
