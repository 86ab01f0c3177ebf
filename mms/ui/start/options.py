"""The parts of the roster's form that stay out of sight until they are asked for."""

from collections.abc import Mapping

import streamlit as st

from mms.model.errors import InputError
from mms.model.numbers import listed
from mms.model.times import day_text
from mms.plans.forms.drafts import names_in
from mms.plans.forms.roster import HOLIDAYS, OPTIONS, PART_TIME, SKILLS, RosterDraft, draft_days
from mms.plans.holidays import Holidays, countries, regions
from mms.plans.plan import ANYONE
from mms.ui.text import literal
from mms.ui.widgets import complaints

USUAL_PART = 50.0


def options_box(draft: RosterDraft, version: int) -> None:
    chosen = st.multiselect(
        "More options",
        OPTIONS,
        [option for option in OPTIONS if draft["options"][option]],
        key=f"options-{version}",
        placeholder="Part-time, skills, longer shifts, holidays",
    )
    draft["options"] = {option: option in chosen for option in OPTIONS}


def people_options(draft: RosterDraft, people: list[str], version: int) -> None:
    for option, draw in ((PART_TIME, _parts), (SKILLS, _skills)):
        if draft["options"][option]:
            with st.container(horizontal=True, vertical_alignment="bottom", border=True):
                draw(draft, people, version)


def _chosen_people(label: str, people: list[str], chosen: list[str], key: str) -> list[str]:
    """Names that are not listed just now stay chosen, in case one is only being corrected."""
    shown = st.multiselect(label, people, [name for name in chosen if name in people], key=f"{key}-{people}", width=300)
    return [*shown, *(name for name in chosen if name not in people)]


def _parts(draft: RosterDraft, people: list[str], version: int) -> None:
    names = _chosen_people("Who works part-time", people, list(draft["parts"]), f"part-timers-{version}")
    parts = draft["parts"] = {name: draft["parts"].get(name, USUAL_PART) for name in names}
    for name in (name for name in names if name in people):
        least, most = min(1.0, parts[name]), max(1000.0, parts[name])
        label = f"{literal(name)}, % of full time"
        parts[name] = st.number_input(label, least, most, parts[name], 10.0, "%g", f"part-{name}-{version}", width=170)


def _skills(draft: RosterDraft, people: list[str], version: int) -> None:
    known = list(draft["skills"])
    typed = st.text_input(
        "Skills, between commas", ", ".join(known), key=f"skills-{version}", placeholder="senior, theatre", width=260
    )
    try:
        skills = known if typed == ", ".join(known) else names_in(typed.lower(), "skills") if typed.strip() else []
        if ANYONE in skills:
            raise InputError(f"A skill cannot be called '{ANYONE}'.")
    except InputError as error:
        st.warning(literal(str(error)))
        skills = known
    draft["skills"] = {
        skill: _chosen_people(
            f"Who is {literal(skill)}", people, draft["skills"].get(skill, []), f"skill-{skill}-{version}"
        )
        for skill in skills
    }


def holiday_options(draft: RosterDraft, version: int) -> None:
    if not draft["options"][HOLIDAYS]:
        return
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            draft["country"] = _choice("Public holidays of", countries(), draft["country"], f"country-{version}")
            known = regions(draft["country"]) if draft["country"] else {}
            key = f"region-{draft['country']}-{version}"
            draft["region"] = _choice("Region", known, draft["region"], key, "The whole country") if known else None
            draft["like_sunday"] = st.checkbox(
                "On a holiday, the shifts are those of a Sunday", draft["like_sunday"], key=f"like-sunday-{version}"
            )
        if draft["country"]:
            with complaints():
                st.caption(literal(_holidays_text(draft)))


def _choice(
    label: str, names: Mapping[str, str], chosen: str | None, key: str, nothing: str = "Choose one"
) -> str | None:
    codes = sorted(names, key=names.__getitem__)
    index = codes.index(chosen) if chosen and chosen in names else None
    return st.selectbox(label, codes, index, names.__getitem__, key, placeholder=nothing, width=240)


def _holidays_text(draft: RosterDraft) -> str:
    days = draft_days(draft)
    found = Holidays(draft["country"], draft["region"]).between(days[0], days[-1])
    if not found:
        return "No public holiday falls on these dates."
    names = listed([f"{name} ({day_text(day)})" for day, name in found.items()], 20)
    return f"{names}. Their shifts are spread evenly when nights and weekends are."
