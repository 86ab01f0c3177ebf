"""A version as the viewer's link shows it: without anyone's values, or with them."""

import json
from itertools import islice

import plotly.graph_objects as go

from mms.charts.bundles import bundles_chart
from mms.charts.counts import counts_chart
from mms.charts.gantt import gantt_chart, schedule_views
from mms.charts.money.offers import offers_chart
from mms.charts.shares import shares_chart
from mms.charts.wall import wall_html
from mms.model.result import Result
from mms.model.rules.wording import job_noun
from mms.output import tables
from mms.output.money_tables import as_money, payment_rows
from mms.output.report import MOST_SCHEDULES
from mms.publishing.versions import Version
from mms.rosters.grid import Roster, pages, roster
from mms.sharing.public import Data, bundles, discreet_verdict, without_spare_places
from mms.words.figures import Figures
from mms.words.money import transfer_text
from mms.words.verdict import verdict


def viewer_parts(version: Version) -> tuple[Data, Data]:
    """Without values, and with them. Neither shows leave, which may be illness."""
    result, grid = version.result, roster(version.result)
    held = without_spare_places(result, version.holdings)
    listing = bundles(result, [each for each in held if grid is None or each.day is None])
    plain_charts, value_charts = _chart_data(_plain_charts(result, grid)), _chart_data(_value_charts(result))
    paid = result.payments
    transfers = None if paid is None else [transfer_text(result.instance, each) for each in paid.transfers]
    figures = as_money(payment_rows(result)) if paid else tables.agent_rows(result)
    discreet = {
        "verdict": discreet_verdict(result)._asdict(),
        "walls": _walls(grid, tallies=False),
        "bundles": listing,
        "transfers": transfers,
        "charts": plain_charts,
    }
    frank = {
        "verdict": verdict(result)._asdict(),
        "walls": _walls(grid, tallies=True),
        "bundles": listing,
        "transfers": transfers,
        "charts": [*value_charts, *plain_charts],
        "figures": [list(map(tables.shown, row)) for row in figures],
    }
    return discreet, frank


def _plain_charts(result: Result, grid: Roster | None) -> dict[str, go.Figure]:
    instance, charts = result.instance, {}
    if grid:
        charts[f"{job_noun(instance).capitalize()}s for each person"] = counts_chart(grid)
    if not tables.fits_a_roster(instance):
        views = islice(schedule_views(instance).items(), MOST_SCHEDULES)
        charts |= {f"Schedule: {name}": gantt_chart(result, jobs) for name, jobs in views}
    return charts


def _value_charts(result: Result) -> dict[str, go.Figure]:
    if result.payments:
        return {"How each person sees it": offers_chart(result)}
    charts = {f"What everyone {'carries' if Figures(result.instance).loads else 'gets'}": shares_chart(result)}
    if not tables.fits_a_roster(result.instance):
        charts["What each is worth to whoever gets it"] = bundles_chart(result)
    return charts


def _walls(grid: Roster | None, tallies: bool) -> list[Data]:
    if grid is None:
        return []
    grid = grid._replace(people=[person._replace(away=frozenset(), breaches=()) for person in grid.people])
    return [{"title": title, "html": wall_html(grid, days, tallies)} for title, days in pages(grid, "month").items()]


def _chart_data(charts: dict[str, go.Figure]) -> list[Data]:
    """Without a template, since Streamlit's has placeholders for colours."""
    return [
        {"title": title, "figure": json.loads(figure.update_layout(template="none", margin_pad=6).to_json())}
        for title, figure in charts.items()
    ]
