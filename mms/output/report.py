"""A result for people who do not have the dashboard: one offline HTML page."""

from itertools import islice
from typing import Any

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from mms.charts.bundles import bundles_chart
from mms.charts.comparison import comparison_chart
from mms.charts.gantt import gantt_chart, schedule_views
from mms.charts.money.offers import offers_chart
from mms.charts.partition import partition_chart
from mms.charts.shares import shares_chart
from mms.charts.standings import standings_chart, standings_meaning
from mms.charts.wall import WALL_STYLE, wall_html
from mms.comparing.compare import Comparison
from mms.explaining.explain import story
from mms.explaining.infeasibility import plain_causes
from mms.model.instance import Instance
from mms.model.numbers import counted, people_text
from mms.model.result import Result
from mms.model.rules import rule_sentences
from mms.output import tables
from mms.output.money_report import settlement_content
from mms.rosters.grid import Roster, pages, roster, roster_rows
from mms.words.breaches import breach_rows
from mms.words.figures import Figures
from mms.words.verdict import SHARE_MEANING, TIE_MEANINGS, verdict

WIDTH = 700  # fits A4 and Letter
MOST_SCHEDULES = 10
MOST_PICTURED_AGENTS = 20


def _embedded(figure: go.Figure) -> str:
    figure.update_layout(template="plotly_white", width=WIDTH)
    return str(figure.to_html(full_html=False, include_plotlyjs=False, config={"displayModeBar": False}))


def _shows_everything(grid: Roster, instance: Instance) -> bool:
    """With all jobs dated and one a day at most, a chart of each day would only repeat the grid."""
    one_a_day = all(len(shifts) == 1 for person in grid.people for shifts in person.shifts.values())
    return one_a_day and tables.fits_a_roster(instance)


def _roster_content(grid: Roster) -> dict[str, Any]:
    return {
        "style": WALL_STYLE,
        "pages": {title: wall_html(grid, days, tallies=False) for title, days in pages(grid, "month").items()},
        "totals": roster_rows(grid, days=[]),
    }


def html_report(result: Result, title: str, comparison: Comparison | None = None, version: str = "") -> bytes:
    instance, noun = result.instance, "thing" if result.is_settlement else "job"
    content: dict[str, Any] = {
        "title": title,
        "version": version,
        "result": result,
        "size": f"{counted(len(instance.jobs), noun)}, {people_text(len(instance.agents))}",
        "share_meaning": SHARE_MEANING,
        "tie_meaning": TIE_MEANINGS[result.ties],
        "standings_meaning": standings_meaning(result),
        "loads": Figures(instance).loads,
        "verdict": verdict(result),
        "causes": plain_causes(instance) if result.status == "infeasible" else [],
        "summary_rows": [row for row in tables.summary_rows(result) if row[0] not in ("Verdict", "Rule")],
        "rules": rule_sentences(instance),
        "plotly": get_plotlyjs(),
    }
    if result.agents:
        grid = roster(result)
        content["roster"] = grid and _roster_content(grid)
        content["breach_rows"] = breach_rows(result) if result.breaches else None
    if result.payments:
        content |= settlement_content(result) | {"offers": _embedded(offers_chart(result))}
    elif result.agents:
        pictured = len(instance.agents) <= MOST_PICTURED_AGENTS
        views = {} if grid and _shows_everything(grid, instance) else schedule_views(instance)
        content |= {
            "shares": _embedded(shares_chart(result)),
            "agent_rows": tables.agent_rows(result),
            "bundles": None if tables.fits_a_roster(instance) else _embedded(bundles_chart(result)),
            "schedules": {
                name: _embedded(gantt_chart(result, jobs)) for name, jobs in islice(views.items(), MOST_SCHEDULES)
            },
            "undrawn": max(0, len(views) - MOST_SCHEDULES),
            "agents": [
                agent._asdict()
                | {
                    "story": story(result, index),
                    "chart": _embedded(partition_chart(result, index)) if pictured and agent.share else "",
                }
                for index, agent in enumerate(result.agents)
            ],
        }
    if comparison and not result.is_settlement:
        chart = _embedded(comparison_chart(comparison.entries))
        content["comparison"] = {
            "chart": chart,
            "standings": _embedded(standings_chart(comparison.entries)),
            "rows": tables.comparison_rows(comparison),
            "remarks": comparison.remarks,
        }
    environment = jinja2.Environment(loader=jinja2.PackageLoader("mms.output", "."), autoescape=True)
    environment.filters["shown"] = tables.shown
    template = environment.get_template("settlement.html.j2" if result.payments else "report.html.j2")
    return template.render(content).encode()
