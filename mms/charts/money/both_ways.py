"""What each person ends up with, with money and without."""

from collections.abc import Sequence
from fractions import Fraction

import plotly.graph_objects as go

from mms.charts.money.offers import AXIS_TITLE, outcome_columns
from mms.charts.style import (
    MANY_PEOPLE,
    PALE,
    colour,
    framed,
    label_rows,
    rows_height,
)
from mms.model.numbers import money_text
from mms.model.result import Result
from mms.settling.offers import Offers


def both_ways_chart(settlement: Result, without: Sequence[Fraction]) -> go.Figure:
    offers, people = Offers(settlement), list(range(len(settlement.agents)))
    if len(people) > MANY_PEOPLE:
        return outcome_columns(settlement, offers, without, "Without money")
    figure, common = go.Figure(), {"y": people, "orientation": "h", "hoverinfo": "x"}
    outcomes = [offers.outcome(person) for person in people]
    figure.add_bar(x=list(map(float, outcomes)), marker_color=list(map(colour, people)), name="With money", **common)
    figure.add_bar(x=list(map(float, without)), marker_color=PALE, name="Without money", **common)
    notes = [
        f"<b>{money_text(new)}</b> · without {money_text(old)}" for new, old in zip(outcomes, without, strict=True)
    ]
    label_rows(figure, settlement.instance.agents, notes)
    return framed(figure, rows_height(len(people), 56), AXIS_TITLE).update_xaxes(showgrid=True, zeroline=True)
