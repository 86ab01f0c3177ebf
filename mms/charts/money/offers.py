"""Each person's things and payment, beside what they think of the others'."""

from collections.abc import Sequence
from fractions import Fraction

import plotly.graph_objects as go

from mms.charts.style import (
    ACCENT,
    GREY,
    LONGEST_LABEL,
    MARKER,
    PALE,
    colour,
    framed,
    label_rows,
    plain,
)
from mms.model.numbers import money_text
from mms.model.result import Result
from mms.settling.offers import Offers
from mms.words.money import payment_text

MOST_SEEN_IN_FULL, MOST_NAMED = 4, 12  # people
ROW_HEIGHT = 30
AXIS_TITLE = "Money, by each person's own numbers"


def offers_meaning(result: Result) -> str:
    people = len(result.agents)
    others = "the others'" if people <= MOST_SEEN_IN_FULL else "the best of the others'"
    return f"Each person's own things and payment beside {others}, all by that person's numbers."


def offers_chart(result: Result, only: int | None = None) -> go.Figure:
    """For everyone, or `only` for one person, who is then shown more of the others."""
    offers, people = Offers(result), len(result.agents)
    if only is not None:
        return _by_viewer(result, offers, {only: offers.best_others(only, MOST_NAMED)})
    if people > MOST_NAMED:
        return _crowd(result, offers)
    most = people if people <= MOST_SEEN_IN_FULL else 1
    return _by_viewer(result, offers, {viewer: sorted(offers.best_others(viewer, most)) for viewer in range(people)})


def _by_viewer(result: Result, offers: Offers, shown: dict[int, list[int]]) -> go.Figure:
    """Under a heading for each viewer, the payment goes on from the end of the things, forwards or back."""
    names, figure = result.instance.agents, go.Figure()
    labels: list[str] = []
    notes: list[str] = []
    bars = []
    for viewer, others in shown.items():
        top = len(labels)
        labels.append(f"<b>As {plain(names[viewer], LONGEST_LABEL)} sees it</b>")
        notes.append("")
        for holder in (viewer, *others):
            bars.append((len(labels), viewer, holder))
            labels.append("Their own" if holder == viewer else f"{plain(names[holder], LONGEST_LABEL)}'s")
            total = money_text(offers.total(viewer, holder))
            notes.append(f"<b>{total}</b>" if holder == viewer else total)
        own, line = float(offers.outcome(viewer)), {"color": GREY, "dash": "dot", "width": 2}
        figure.add_shape(type="line", x0=own, x1=own, y0=top + 0.5, y1=len(labels) - 0.5, line=line)
    rows, colours = [row for row, _, _ in bars], [colour(holder) for _, _, holder in bars]
    things = [float(offers.things(viewer, holder)) for _, viewer, holder in bars]
    sums = [
        f"Things {money_text(offers.things(viewer, holder))}; {plain(names[holder])} "
        f"{payment_text(offers.payments[holder])}"
        for _, viewer, holder in bars
    ]
    common = {"y": rows, "hovertext": sums, "hoverinfo": "text"}
    figure.add_bar(x=things, orientation="h", offset=-0.4, width=0.5, marker_color=colours, name="Things", **common)
    figure.add_bar(
        x=[float(offers.payments[holder]) for _, _, holder in bars],
        base=things,
        orientation="h",
        offset=0.1,
        width=0.28,
        marker={"color": PALE, "pattern": {"shape": "/", "fgcolor": GREY}},
        name="Payment, added or taken off",
        **common,
    )
    totals = [float(offers.total(viewer, holder)) for _, viewer, holder in bars]
    figure.add_scatter(x=totals, mode="markers", marker=MARKER, name="In all", cliponaxis=False, **common)
    label_rows(figure, [""] * len(labels), notes)
    figure.update_layout(barmode="overlay", yaxis_ticktext=labels)
    return framed(figure, 110 + ROW_HEIGHT * len(labels), AXIS_TITLE).update_xaxes(showgrid=True, zeroline=True)


def _crowd(result: Result, offers: Offers) -> go.Figure:
    rivals = [offers.total(person, offers.best_others(person)[0]) for person in range(len(result.agents))]
    return outcome_columns(result, offers, rivals, "The best of the others'")


def outcome_columns(result: Result, offers: Offers, marks: Sequence[Fraction], mark_name: str) -> go.Figure:
    """Too many to name: one thin column a person, from the worst off to the best off."""
    order = sorted(range(len(result.agents)), key=offers.outcome)
    notes = [
        f"{plain(result.agents[person].name)} {payment_text(offers.payments[person])}, and ends up with "
        f"{money_text(offers.outcome(person))}. {mark_name}: {money_text(marks[person])}"
        for person in order
    ]
    heights = [float(offers.outcome(person)) for person in order]
    figure = go.Figure(go.Bar(y=heights, marker={"color": ACCENT, "line": {"width": 0}}, name="Things and payment"))
    marker = MARKER | {"size": 7, "line": {"color": "white", "width": 0.7}}
    figure.add_scatter(y=[float(marks[person]) for person in order], mode="markers", marker=marker, name=mark_name)
    figure.update_traces(hovertext=notes, hoverinfo="text")
    title = f"{len(order)} people, from worst off to best off. Point at a bar for the name"
    return framed(figure, 360, title, "Money").update_xaxes(showticklabels=False, range=[-1, len(order)])
